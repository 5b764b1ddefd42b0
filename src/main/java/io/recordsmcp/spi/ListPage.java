package io.recordsmcp.spi;

import java.util.List;
import java.util.OptionalLong;
import tools.jackson.databind.JsonNode;

/**
 * The items of one page of a vendor's list, or of several pages in a row.
 *
 * @param total of the whole list, if the vendor says
 * @param nextToken empty at the end
 */
public record ListPage(List<JsonNode> items, OptionalLong total, String nextToken) {
  public ListPage {
    items = List.copyOf(items);
  }

  /** Of a page that begins the list: whether it ends before the total is reached. */
  public boolean endsEarly() {
    return endsEarlyAfter(0);
  }

  boolean endsEarlyAfter(long itemsBefore) {
    return nextToken.isEmpty() && total.orElse(0) > itemsBefore + items.size();
  }
}
