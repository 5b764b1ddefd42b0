package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.node.ObjectNode;

/**
 * One request to batch_query.
 *
 * @param filter all must hold
 * @param token present when paging by token; empty text for the first page
 */
record RecordsQuery(
    String object,
    List<String> select,
    List<FilterExpression> filter,
    List<SortKey> order,
    int pageSize,
    boolean withTotal,
    long offset,
    Optional<String> token) {
  /** The first page, without a total. */
  static RecordsQuery of(
      String object,
      List<String> select,
      List<FilterExpression> filter,
      List<SortKey> order,
      int pageSize) {
    return new RecordsQuery(object, select, filter, order, pageSize, false, 0, Optional.empty());
  }

  RecordsQuery withTotal(boolean wanted) {
    return new RecordsQuery(object, select, filter, order, pageSize, wanted, offset, token);
  }

  RecordsQuery withPageSize(int size) {
    return new RecordsQuery(object, select, filter, order, size, withTotal, offset, token);
  }

  RecordsQuery atOffset(long first) {
    return new RecordsQuery(object, select, filter, order, pageSize, withTotal, first, token);
  }

  RecordsQuery atToken(String page) {
    return new RecordsQuery(
        object, select, filter, order, pageSize, withTotal, offset, Optional.of(page));
  }

  ObjectNode toJson() {
    ObjectNode body =
        Json.object()
            .put("page_size", pageSize)
            .put("offset", offset)
            .put("need_total_count", withTotal);
    body.set("select", Json.array(select));
    FilterExpression.allOfAny(filter)
        .ifPresent(expression -> body.set("filter", expression.toJson()));
    order.forEach(
        key ->
            body.withArrayProperty("order_by")
                .addObject()
                .put("field", key.field())
                .put("direction", key.descending() ? "DESC" : "ASC"));
    token.ifPresent(page -> body.put("use_page_token", true));
    token.filter(page -> !page.isEmpty()).ifPresent(page -> body.put("page_token", page));
    return body;
  }
}
