package io.recordsmcp.source.caoliao;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.TokenPaging;
import io.recordsmcp.spi.VendorFeature;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads with getRecords by page token, where paging by time fails. A position begins with its
 * query's number.
 */
final class TokenScan implements Scan {
  private final CaoliaoClient api;
  private final RecordRequests requests;
  private final List<RecordQuery> queries;
  private final boolean sorts;

  TokenScan(CaoliaoClient api, RecordRequests requests, Set<VendorFeature> avoided) {
    this.sorts = !avoided.contains(CaoliaoFeatures.TIME_ORDER);
    this.api = api;
    this.requests = requests;
    this.queries = requests.queries();
  }

  /** Bounds of time are sent a second wider, so they only narrow. */
  @Override
  public Pushdown pushdown() {
    Set<Condition> exact =
        requests.filter().exact().stream()
            .filter(
                condition ->
                    Condition.leaves(condition)
                        .noneMatch(leaf -> leaf.target().is(SystemColumns.SUBMITTED_AT)))
            .collect(toSet());
    return new Pushdown(requests.filter().sent(), exact, false, requests.indexLimit());
  }

  @Override
  public List<String> starts() {
    return IntStream.range(0, queries.size()).mapToObj(number -> number + ":").toList();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return api.mostRequestsIn(time) * CaoliaoClient.RECORDS_PAGE;
  }

  @Override
  public Page read(String position, Call call) {
    String start = startOf(position);
    RecordQuery query = queries.get(starts().indexOf(start));
    ObjectNode parameters = requests.filter().range().widened(true, true).addTo(query.parameters());
    if (sorts) {
      parameters.put("order_by", "submit_at,desc");
    }
    TokenPaging.Step step =
        new TokenPaging("Caoliao", SystemColumns::id)
            .read(
                position.substring(start.length()),
                requests.request().pageSizeUpTo(CaoliaoClient.RECORDS_PAGE),
                (token, size) -> api.records(parameters.put("page_size", size), token, call));
    return requests
        .rows(query, step.items(), call)
        .build(
            requests.totalsCountRows() ? step.total() : OptionalLong.empty(),
            step.next().stream().map(next -> start + next).toList());
  }
}
