package io.recordsmcp.kit.paging;

import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/**
 * The items of one page of a vendor's list, or of several pages in a row.
 *
 * @param total of the whole list, if the vendor says
 * @param nextToken empty at the end
 * @param withheld the fields that the vendor says it has left out of some items
 */
public record ListPage(
    List<JsonNode> items, OptionalLong total, String nextToken, Set<String> withheld) {
  public ListPage {
    items = List.copyOf(items);
  }

  public ListPage(List<JsonNode> items, OptionalLong total, String nextToken) {
    this(items, total, nextToken, Set.of());
  }

  public ListPage withoutTotal() {
    return new ListPage(items, OptionalLong.empty(), nextToken, withheld);
  }

  /** Of a page that begins the list: whether it ends before the total is reached. */
  public boolean endsEarly() {
    return endsEarlyAfter(0);
  }

  boolean endsEarlyAfter(long itemsBefore) {
    return nextToken.isEmpty() && total.orElse(0) > itemsBefore + items.size();
  }
}
