package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.spi.ListPage;
import io.recordsmcp.spi.TokenPaging;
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
 */
final class TokenPager {
  private static final int PASSES = 4;
  private static final int MOST_EMPTY_PAGES = 50;

  private record Pass(ListPage batch, Set<Object> ids, boolean steady, boolean circles) {
    boolean repeats() {
      return ids.size() < batch.items().size();
    }
  }

  private TokenPager() {}

  /**
   * Reads until the items so far are enough, or the list ends. A list that keeps ending before its
   * total is returned as it is: see {@link ListPage#endsEarly}.
   *
   * @param pages gives the page at a token; the first one's is empty
   */
  static ListPage read(
      Function<String, ListPage> pages,
      Function<JsonNode, Object> id,
      Predicate<List<JsonNode>> enough) {
    Optional<Set<Object>> before = Optional.empty();
    for (int passes = 1; ; passes++) {
      Pass pass = pass(pages, id, enough);
      boolean agrees = before.equals(Optional.of(pass.ids()));
      boolean cutShort = pass.batch().endsEarly() && !enough.test(pass.batch().items());
      if (!pass.circles() && !pass.repeats() && (agrees || (pass.steady() && !cutShort))) {
        return pass.batch();
      }
      if (passes == PASSES) {
        throw pass.circles()
            ? TokenPaging.tokenLoop("Caoliao")
            : TokenPaging.listChanged("Caoliao");
      }
      before = Optional.of(pass.ids());
    }
  }

  /** The items of the first page that has any. */
  static List<JsonNode> firstItems(Function<String, ListPage> pages) {
    return pass(pages, item -> item, items -> !items.isEmpty()).batch().items();
  }

  private static Pass pass(
      Function<String, ListPage> pages,
      Function<JsonNode, Object> id,
      Predicate<List<JsonNode>> enough) {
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
    return new Pass(
        new ListPage(items, page.total(), page.nextToken()),
        items.stream().map(id).collect(toSet()),
        steady,
        circles);
  }
}
