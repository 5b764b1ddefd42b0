package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.paging.Parts;
import io.recordsmcp.source.feishu.apaas.ApaasClient.RecordPage;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import tools.jackson.databind.node.ObjectNode;

/** Reads with Feishu's search, one word at a time. A word's position is its page token. */
final class SearchScan implements Scan {
  private final RecordFetcher fetcher;
  private final ApaasObject object;

  private final List<String> fields;
  private final List<String> words;
  private final Filter<FilterExpression> filter;
  private final Optional<SortKey> order;

  SearchScan(RecordFetcher fetcher) {
    ScanRequest request = fetcher.request();
    Keywords keywords = request.keywords().orElseThrow();
    this.fetcher = fetcher;
    this.object = fetcher.object();
    this.fields = keywords.fields();
    this.words = keywords.leadWords();
    this.filter = fetcher.filter(0);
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
        filter.sent(),
        filter.exact(),
        order.isPresent(),
        "only what Feishu's search index finds is included (query with LIKE reads every record)");
  }

  @Override
  public List<String> starts() {
    return new Parts(words.size()).starts();
  }

  @Override
  public Page read(String position, Call call) {
    Parts.Place place = new Parts(words.size()).read(position);
    String token = place.position();
    RecordPage hits =
        fetcher
            .api()
            .search(
                words.get(place.part()),
                searchObject(),
                ApaasClient.SEARCH_PAGE,
                token,
                "Label",
                call);
    boolean more = hits.hasMore().orElse(!hits.token().isEmpty());
    boolean canGoOn = !hits.token().isEmpty() && !hits.token().equals(token);
    Page page =
        fetcher.page(
            hits.records(),
            hits.withheld(),
            OptionalLong.empty(),
            canGoOn && (more || !hits.records().isEmpty())
                ? place.next(Optional.of(hits.token()))
                : List.of());
    return more && !canGoOn
        ? page.withCaveat(
            "Feishu has more hits in %s but gives no way to reach them: narrow the search."
                .formatted(object.name()))
        : page;
  }

  private ObjectNode searchObject() {
    ObjectNode searched =
        Json.object().put("api_name", object.name()).set("select", Json.array(fetcher.select()));
    if (!fields.isEmpty()) {
      searched.set("search_fields", Json.array(fields));
    }
    FilterExpression.allOfAny(fetcher.undeleted(filter.parts()))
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
