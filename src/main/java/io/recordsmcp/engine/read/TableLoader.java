package io.recordsmcp.engine.read;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.KeywordMatcher;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;

/**
 * Fills one table from one scan, a page at a time, with each record once and no more than the
 * limit.
 */
public final class TableLoader {

  private final TablePlan plan;
  private final Scan scan;
  private final ResumePoint from;
  private final int mostRecords;
  private final TableReads.Attempt attempt;
  private final ScanReader reader;
  private final Predicate<Row> isHit;
  private final SeenIds ids = new SeenIds();
  private Optional<ResumePoint> cut = Optional.empty();
  private int toSkip;

  private long recordsRead;
  private long rowsLoaded;
  private int largestPage;

  TableLoader(
      TablePlan plan, Scan scan, ResumePoint from, int mostRecords, TableReads.Attempt attempt) {
    this.plan = plan;
    this.scan = scan;
    this.from = from;
    this.mostRecords = mostRecords;
    this.attempt = attempt;
    this.toSkip = from.skip();
    this.isHit = hitTest(plan.request());
    this.reader =
        new ScanReader(
            plan.table().name(),
            scan,
            from.positions().isEmpty() ? scan.starts() : from.positions(),
            position -> attempt.read(plan, scan, position),
            plan.request().whole() ? ScanReader.Mode.READ_AHEAD : ScanReader.Mode.ON_DEMAND,
            attempt.call());
  }

  public Scan scan() {
    return scan;
  }

  /** Whether there is a page to read, and room for it. */
  public boolean canLoad() {
    return reader.hasNext() && cut.isEmpty();
  }

  public boolean isFinished() {
    return !reader.hasNext() && cut.isEmpty();
  }

  public long rowsLoaded() {
    return rowsLoaded;
  }

  /** In records. */
  int largestPage() {
    return largestPage;
  }

  /** With those of earlier calls. */
  public long recordsRead() {
    return from.recordsBefore() + recordsRead;
  }

  /** How many records the scan has, once the vendor has said so for each start. */
  public OptionalLong total() {
    return from.positions().isEmpty() ? reader.total() : from.records();
  }

  /**
   * Where another call would go on. Only for a scan that is not finished, and does not read ahead.
   */
  public ResumePoint rest() {
    return cut.orElseGet(
        () ->
            new ResumePoint(reader.pending(), toSkip, from.lastSkipped(), recordsRead(), total()));
  }

  /**
   * Reads the next page into the table.
   *
   * @param enoughRows the table needs no more rows than this, and may be left without them
   */
  public void loadPage(long enoughRows) {
    List<String> pending = reader.pending();
    Page page = reader.next();
    largestPage = Math.max(largestPage, page.rows().size());
    List<Row> rows = new ArrayList<>();
    for (int index = skipSeen(page); index < page.rows().size(); index++) {
      Row row = page.rows().get(index);
      if (!isNew(row)) {
        continue;
      }
      if (recordsRead == mostRecords || rowsLoaded + rows.size() == enoughRows) {
        int last = index == 0 ? 0 : ResumePoint.fingerprint(page.rows().get(index - 1));
        cut = Optional.of(new ResumePoint(pending, index, last, recordsRead(), total()));
        break;
      }
      recordsRead++;
      if (isHit.test(row)) {
        rows.add(row);
      }
    }
    attempt.add(plan, rows, page.rows().size(), total(), reader.hasNext());
    rowsLoaded += rows.size();
    if (isFinished()) {
      attempt.finish(plan, scan, recordsRead(), total());
    }
  }

  static Predicate<Row> hitTest(ScanRequest request) {
    return request
        .keywords()
        .<Predicate<Row>>map(keywords -> new KeywordMatcher(keywords, request.fields())::isHit)
        .orElse(row -> true);
  }

  /** A file may hold an id twice; a vendor's pages may overlap. */
  private boolean isNew(Row row) {
    return plan.table().source().isLocal() || ids.add(row.get(0));
  }

  private int skipSeen(Page page) {
    int skipped = Math.min(toSkip, page.rows().size());
    toSkip -= skipped;
    boolean moved =
        skipped > 0
            && toSkip == 0
            && ResumePoint.fingerprint(page.rows().get(skipped - 1)) != from.lastSkipped();
    if (moved || (toSkip > 0 && !reader.hasNext())) {
      throw dataChanged();
    }
    page.rows().subList(0, skipped).forEach(this::isNew);
    return skipped;
  }

  public static RecordsException dataChanged() {
    return new RecordsException(
        DATA_CHANGED,
        "The records have changed since the last page, so going on could repeat or miss rows. Start"
            + " again without the cursor.");
  }
}
