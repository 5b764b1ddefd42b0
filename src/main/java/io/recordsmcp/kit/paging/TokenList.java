package io.recordsmcp.kit.paging;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.RecordsException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;

/**
 * Follows page tokens from the start of a list, and makes sure that nothing fell between the pages.
 *
 * <p>A token may be an offset underneath, so an item that is added or deleted meanwhile shifts the
 * others. A pass counts if no item came twice and the total stood still; where the total moved or
 * is not given, if a second pass finds the same items.
 *
 * @param vendor its name, for errors
 * @param id tells its items apart
 */
public record TokenList(String vendor, Function<JsonNode, Object> id) {
  private static final int PASSES = 4;
  private static final int MOST_EMPTY_PAGES = 50;

  private record Pass(ListPage batch, boolean steady, boolean circles) {}

  /**
   * Reads until the items so far are enough, or the list ends. A list that keeps ending before its
   * total is returned as it is: see {@link ListPage#endsEarly}.
   *
   * @param pages gives the page at a token; the first one's is empty
   */
  public ListPage read(Function<String, ListPage> pages, Predicate<List<JsonNode>> enough) {
    Optional<Set<Object>> before = Optional.empty();
    for (int passes = 1; ; passes++) {
      Pass pass = pass(pages, enough);
      Set<Object> ids = pass.batch().items().stream().map(id).collect(toSet());
      boolean repeats = ids.size() < pass.batch().items().size();
      boolean agrees = before.equals(Optional.of(ids));
      boolean cutShort = pass.batch().endsEarly() && !enough.test(pass.batch().items());
      if (!pass.circles() && !repeats && (agrees || (pass.steady() && !cutShort))) {
        return pass.batch();
      }
      if (passes == PASSES) {
        throw pass.circles() ? tokenLoop() : listChanged();
      }
      before = Optional.of(ids);
    }
  }

  /** The items of the first page that has any. */
  public List<JsonNode> firstItems(Function<String, ListPage> pages) {
    return pass(pages, items -> !items.isEmpty()).batch().items();
  }

  /** Every item once, in one pass. For lists of metadata, which are short and seldom change. */
  public List<JsonNode> all(Function<String, ListPage> pages) {
    Pass pass = pass(pages, items -> false);
    if (pass.circles()) {
      throw tokenLoop();
    }
    Set<Object> seen = new HashSet<>();
    return pass.batch().items().stream().filter(item -> seen.add(id.apply(item))).toList();
  }

  public RecordsException listChanged() {
    return new RecordsException(
        DATA_CHANGED,
        vendor
            + "'s list changed while it was read, so an item could be missed or counted twice. Ask"
            + " again, without a cursor.");
  }

  public RecordsException tokenLoop() {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        vendor
            + " sends page tokens that lead nowhere, so no exact answer can be given. Try again"
            + " later.");
  }

  private static Pass pass(Function<String, ListPage> pages, Predicate<List<JsonNode>> enough) {
    ListPage page = pages.apply("");
    OptionalLong total = page.total();
    List<JsonNode> items = new ArrayList<>(page.items());
    Set<String> tokens = new HashSet<>();
    boolean steady = true;
    boolean circles = false;
    int emptyPages = 0;
    while (!page.nextToken().isEmpty() && !enough.test(items)) {
      circles = !tokens.add(page.nextToken()) || emptyPages == MOST_EMPTY_PAGES;
      if (circles) {
        break;
      }
      page = pages.apply(page.nextToken());
      items.addAll(page.items());
      steady &= total.isPresent() && total.equals(page.total());
      emptyPages = page.items().isEmpty() ? emptyPages + 1 : 0;
    }
    return new Pass(new ListPage(items, page.total(), page.nextToken()), steady, circles);
  }
}
