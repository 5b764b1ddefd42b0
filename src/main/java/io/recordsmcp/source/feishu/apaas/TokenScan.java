package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.feishu.apaas.ApaasClient.RecordPage;
import io.recordsmcp.spi.ListPage;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.spi.TokenPaging;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Reads with batch_query by page token, or else by offset, where paging by key fails. */
final class TokenScan implements Scan {
  private final RecordFetcher fetcher;
  private final ApaasFilter.Plan filter;

  TokenScan(RecordFetcher fetcher) {
    this.fetcher = fetcher;
    this.filter = fetcher.filter(0);
  }

  @Override
  public Pushdown pushdown() {
    return new Pushdown(filter.sent(), filter.exact(), false, "");
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return fetcher.mostRecordsIn(time);
  }

  @Override
  public Optional<Tail> tail(OptionalLong total, Call call) {
    return fetcher.tail(total, call);
  }

  @Override
  public Page read(String position, Call call) {
    Set<String> withheld = new HashSet<>();
    TokenPaging.Step step =
        new TokenPaging("Feishu", fetcher::id)
            .read(
                position, fetcher.pageSize(), (token, size) -> fetch(token, size, withheld, call));
    return fetcher.page(step.items(), withheld, step.total(), step.next());
  }

  private ListPage fetch(String token, int size, Set<String> withheld, Call call) {
    boolean byToken = fetcher.uses(ApaasFeatures.PAGE_TOKENS);
    long offset = byToken ? 0 : TokenPaging.offset(token);
    List<SortKey> order =
        fetcher.uses(ApaasFeatures.ID_ORDER)
            ? List.of(new SortKey(ObjectSchema.ID, false, false))
            : List.of();
    RecordsQuery query = fetcher.query(filter.expressions(), order).withPageSize(size);
    RecordPage page =
        fetcher.fetch(
            byToken ? query.atToken(token) : query.atOffset(offset), token.isEmpty(), call);
    withheld.addAll(page.withheld());
    String nextOffset =
        fetcher.isLast(page, offset, size) ? "" : String.valueOf(offset + page.records().size());
    return new ListPage(page.records(), page.total(), byToken ? page.token() : nextOffset);
  }
}
