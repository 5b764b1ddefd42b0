package io.recordsmcp.kit.paging;

import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.Digests;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/**
 * A place in a list that is read by page tokens or offsets.
 *
 * <p>A token may be an offset underneath, so an item that is added or deleted meanwhile shifts the
 * others. Where the total has moved or is not given, the page before is read again: if it still
 * ends with the same item, none has slipped across.
 *
 * @param pageSize that of the first page, since a token may fit no other
 * @param given how many items came before
 * @param ending a fingerprint of the last item of the page before
 * @param revision the list's when it was begun, or empty
 */
public record TokenCursor(
    String token,
    String tokenBefore,
    int pageSize,
    long given,
    OptionalLong total,
    int ending,
    String revision) {
  /** At the start, the page size and the revision are these. */
  public static TokenCursor at(String position, int pageSize, String revision) {
    if (position.equals(Scan.START)) {
      return new TokenCursor("", "", pageSize, 0, OptionalLong.empty(), 0, revision);
    }
    Position at = Position.read(position);
    return new TokenCursor(
        at.text(0),
        at.text(1),
        at.count(2),
        at.number(3),
        at.optionalNumber(4),
        (int) at.number(5),
        at.text(6));
  }

  /** For a vendor that pages by offset: the offset that a token stands for. */
  public static long offset(String token) {
    if (!token.matches("\\d{0,9}")) {
      throw Scan.foreignPosition();
    }
    return token.isEmpty() ? 0 : Long.parseLong(token);
  }

  /**
   * The page at this place.
   *
   * @param pages gives the page at a token; the first one's is empty
   */
  public ListPage fetch(TokenList list, Function<String, ListPage> pages) {
    ListPage page = pages.apply(token);
    if (page.endsEarlyAfter(given)) {
      page = pages.apply(token);
    }
    String next = page.nextToken();
    boolean repeats =
        next.equals(token)
            || next.equals(tokenBefore)
            || (!page.items().isEmpty() && ending(list, page) == ending);
    if (!next.isEmpty() && repeats) {
      throw list.tokenLoop();
    }
    boolean steady = page.total().isPresent() && page.total().equals(total);
    if (!token.isEmpty() && !steady && ending(list, pages.apply(tokenBefore)) != ending) {
      throw list.listChanged();
    }
    return page;
  }

  /** The position that follows this place's page, if any does. */
  public Optional<String> after(TokenList list, ListPage page) {
    return Optional.of(page.nextToken())
        .filter(next -> !next.isEmpty())
        .map(
            next ->
                Position.write(
                    next,
                    token,
                    pageSize,
                    given + page.items().size(),
                    page.total(),
                    ending(list, page),
                    revision));
  }

  private static int ending(TokenList list, ListPage page) {
    List<JsonNode> items = page.items();
    return items.isEmpty()
        ? 0
        : Digests.fingerprint(list.id().apply(items.get(items.size() - 1)).toString());
  }
}
