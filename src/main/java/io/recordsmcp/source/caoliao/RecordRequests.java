package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.paging.TokenScan;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What all scans of one request's records do alike: the queries to send, and the rows to make. */
final class RecordRequests {
  private final ScanRequest request;
  private final RecordQuery object;
  private final Optional<VendorFeature> objectFilter;
  private final CaoliaoFilter filter;
  private final List<String> searchKeys;

  RecordRequests(ScanRequest request, Set<VendorFeature> avoided) {
    this.request = request;
    this.object = ((CaoliaoObject) request.object().handle()).query();
    this.objectFilter =
        CaoliaoFeatures.filterOf(object).filter(feature -> !avoided.contains(feature));
    this.filter =
        CaoliaoFilter.of(
            objectFilter.isPresent() ? object : RecordQuery.EVERYTHING,
            request.conditions(),
            !avoided.contains(CaoliaoFeatures.TIME_RANGES));
    this.searchKeys =
        request.keywords().filter(this::isIndexed).map(Keywords::leadWords).orElse(List.of());
  }

  ScanRequest request() {
    return request;
  }

  CaoliaoFilter filter() {
    return filter;
  }

  List<RecordQuery> queries() {
    return searchKeys.isEmpty()
        ? filter.queries()
        : filter.queries().stream()
            .flatMap(query -> searchKeys.stream().map(query::searching))
            .toList();
  }

  String indexLimit() {
    String letterCase =
        searchKeys.stream().anyMatch(Texts::hasLetterCase) ? ", and may mind letter case" : "";
    return searchKeys.isEmpty()
        ? ""
        : "Caoliao's index holds only what was filled in (to search _qrcode_name or the like, give"
            + " it in fields)"
            + letterCase;
  }

  /** Whether the totals of the queries add up to the rows. */
  boolean totalsCountRows() {
    return searchKeys.size() <= 1
        && !filter.mayOverlap()
        && (objectFilter.isPresent() || object.equals(RecordQuery.EVERYTHING));
  }

  /**
   * For where paging by time fails. Bounds of time are sent a second wider, so they only narrow.
   */
  Scan byToken(CaoliaoClient api, boolean sorts) {
    List<TokenScan.Listing> lists = new ArrayList<>();
    for (RecordQuery query : queries()) {
      ObjectNode parameters = filter.range().widened(true, true).addTo(query.parameters());
      if (sorts) {
        parameters.put("order_by", "submit_at,desc");
      }
      lists.add(
          new TokenScan.Listing(
              (token, size, call) ->
                  api.records(parameters.deepCopy().put("page_size", size), token, call),
              (page, call) -> rows(query, page.items(), call)));
    }
    Set<Condition> exact =
        filter.exact().stream()
            .filter(
                condition ->
                    Condition.leaves(condition)
                        .noneMatch(leaf -> leaf.target().is(SystemColumns.SUBMITTED_AT)))
            .collect(toSet());
    return new TokenScan(
            CaoliaoClient.RECORDS, request, api.upstream(), CaoliaoClient.RECORDS_PAGE, lists)
        .promising(new Pushdown(filter.sent(), exact, false, indexLimit()))
        .totalsCountRows(totalsCountRows());
  }

  boolean belongs(JsonNode record) {
    return object.selects(record);
  }

  /** The rows for what a query gave. */
  PageBuilder rows(RecordQuery query, List<JsonNode> given, Call call) {
    List<JsonNode> records = given.stream().map(query::filledIn).filter(this::belongs).toList();
    if (records.size() < given.size() && objectFilter.isPresent()) {
      throw new FeatureFailedException(objectFilter.get());
    }
    return CaoliaoObject.rowReader(request, call).read(records);
  }

  private boolean isIndexed(Keywords keywords) {
    return keywords.fields().stream()
        .allMatch(name -> request.object().field(name).orElseThrow().has(Trait.SEARCH));
  }
}
