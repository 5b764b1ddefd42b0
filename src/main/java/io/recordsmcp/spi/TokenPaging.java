package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/**
 * Reads a list by page tokens or offsets, one page for each position.
 *
 * <p>A token may be an offset underneath, so an item that is added or deleted meanwhile shifts the
 * others. Where the total has moved or is not given, the page before is read again: if it still
 * ends with the same item, none has slipped across.
 */
public final class TokenPaging {
  /** Gives the page at a token. The first one's is empty. */
  @FunctionalInterface
  public interface Pages {
    ListPage fetch(String token, int pageSize);
  }

  /** A page's items, with the total and positions for its {@link Page}. */
  public record Step(List<JsonNode> items, OptionalLong total, List<String> next) {}

  /**
   * @param given how many items came before
   * @param ending a fingerprint of the last item of the page before
   */
  private record Position(
      String token, String tokenBefore, int pageSize, long given, OptionalLong total, int ending) {
    static Position parse(String position) {
      JsonNode parts = Json.tryParse(position);
      return new Position(
          Json.text(parts.path(0)),
          Json.text(parts.path(1)),
          (int) number(parts.path(2)),
          number(parts.path(3)),
          Json.wholeNumber(parts.path(4)),
          (int) number(parts.path(5)));
    }

    String text() {
      String counted = total.isPresent() ? Long.toString(total.getAsLong()) : "";
      return Json.array()
          .add(token)
          .add(tokenBefore)
          .add(pageSize)
          .add(given)
          .add(counted)
          .add(ending)
          .toString();
    }

    private static long number(JsonNode part) {
      return Json.wholeNumber(part).orElseThrow(Scan::foreignPosition);
    }
  }

  private final String vendor;
  private final Function<JsonNode, Object> id;

  public TokenPaging(String vendor, Function<JsonNode, Object> id) {
    this.vendor = vendor;
    this.id = id;
  }

  /** The page size holds for the start. Later pages keep it, since a token may fit no other. */
  public Step read(String position, int pageSize, Pages pages) {
    boolean start = position.equals(Scan.START);
    Position at =
        start
            ? new Position("", "", pageSize, 0, OptionalLong.empty(), 0)
            : Position.parse(position);
    ListPage page = pages.fetch(at.token(), at.pageSize());
    if (page.endsEarlyAfter(at.given())) {
      page = pages.fetch(at.token(), at.pageSize());
    }
    String next = page.nextToken();
    boolean repeats =
        next.equals(at.token())
            || next.equals(at.tokenBefore())
            || (!page.items().isEmpty() && ending(page) == at.ending());
    if (!next.isEmpty() && repeats) {
      throw tokenLoop(vendor);
    }
    boolean steady = page.total().isPresent() && page.total().equals(at.total());
    if (!start && !steady && ending(pages.fetch(at.tokenBefore(), at.pageSize())) != at.ending()) {
      throw listChanged(vendor);
    }
    Position after =
        new Position(
            next,
            at.token(),
            at.pageSize(),
            at.given() + page.items().size(),
            page.total(),
            ending(page));
    return new Step(
        page.items(),
        start ? page.total() : OptionalLong.empty(),
        next.isEmpty() ? List.of() : List.of(after.text()));
  }

  /** For a vendor that pages by offset: the offset that a token stands for. */
  public static long offset(String token) {
    if (!token.matches("\\d{0,9}")) {
      throw Scan.foreignPosition();
    }
    return token.isEmpty() ? 0 : Long.parseLong(token);
  }

  public static RecordsException listChanged(String vendor) {
    return new RecordsException(
        DATA_CHANGED,
        vendor
            + "'s list changed while it was read, so an item could be missed or counted twice. Ask"
            + " again, without a cursor.");
  }

  public static RecordsException tokenLoop(String vendor) {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        vendor
            + " sends page tokens that lead nowhere, so no exact answer can be given. Try again"
            + " later.");
  }

  private int ending(ListPage page) {
    List<JsonNode> items = page.items();
    return items.isEmpty()
        ? 0
        : Digests.fingerprint(id.apply(items.get(items.size() - 1)).toString());
  }
}
