package io.recordsmcp.source.feishu.apaas.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient.RecordPage;
import io.recordsmcp.source.feishu.apaas.client.FilterExpression;
import io.recordsmcp.source.feishu.apaas.filter.ApaasFilter;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasObject;
import io.recordsmcp.source.feishu.apaas.value.ApaasRowReader;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads with Feishu's search, one word at a time. A position is the word's number, a colon and the
 * page token.
 */
public final class SearchScan implements Scan {
  private final ApaasClient api;
  private final ApaasObject object;

  private final ApaasRowReader reader;
  private final List<String> fields;
  private final List<String> words;
  private final ApaasFilter.Plan filter;
  private final Optional<SortKey> order;

  public SearchScan(ApaasClient api, ApaasObject object, ScanRequest request) {
    Keywords keywords = request.keywords().orElseThrow();
    this.api = api;
    this.object = object;

    this.reader = new ApaasRowReader(object, request);
    this.fields = keywords.fields();
    this.words = keywords.leadWords();
    this.filter = new ApaasFilter(object).plan(request.conditions(), FilterExpression.MOST_TESTS);
    this.order =
        request.order().stream()
            .findFirst()
            .filter(
                key ->
                    request.order().size() == 1
                        && words.size() == 1
                        && object.field(key.field()).isNeverEmpty());
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(
        filter.exact(),
        order.isPresent(),
        "only what Feishu's search index finds is included (query with LIKE reads every record)");
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, words.size()).mapToObj(word -> word + ":").toList();
  }

  @Override
  public Page read(String position, Call call) {
    String start = startOf(position);
    String token = position.substring(start.length());
    RecordPage batch =
        api.search(
            words.get(starts().indexOf(start)),
            searchObject(),
            ApaasClient.SEARCH_PAGE,
            token,
            "Label",
            call);
    PageBuilder page = reader.read(batch.records());
    boolean more = batch.hasMore().orElse(!batch.token().isEmpty());
    boolean canGoOn = !batch.token().isEmpty() && !batch.token().equals(token);
    if (more && !canGoOn) {
      page.caveat(
          "Feishu has more hits in %s but gives no way to reach them: narrow the search."
              .formatted(object.name()));
    }
    return page.build(
        OptionalLong.empty(), more && canGoOn ? List.of(start + batch.token()) : List.of());
  }

  private ObjectNode searchObject() {
    ObjectNode searched =
        Json.object().put("api_name", object.name()).set("select", Json.array(reader.select()));
    if (!fields.isEmpty()) {
      searched.set("search_fields", Json.array(fields));
    }
    FilterExpression.allOfAny(filter.expressions())
        .ifPresent(expression -> searched.set("filter", expression.toJson()));
    order.ifPresent(
        key ->
            searched
                .putObject("order_by")
                .put("field", key.field())
                .put("order_type", key.descending() ? "desc" : "asc"));
    return searched;
  }
}
