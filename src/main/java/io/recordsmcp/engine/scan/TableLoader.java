package io.recordsmcp.engine.scan;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.KeywordMatcher;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Fills one table from one scan, a page at a time, with each record once and no more than the
 * limit.
 */
public final class TableLoader {
  private static final int MOST_EMPTY_PAGES_IN_A_ROW = 200;

  private final TablePlan plan;
  private final Scan scan;
  private final Call call;
  private final ScanContext context;
  private final ResumePoint from;
  private final PageReader reader;
  private final Predicate<Row> isHit;
  private final Set<String> startsUnread;
  private final List<String> positionsRead = new ArrayList<>();
  private final Set<Object> ids = new HashSet<>();
  private OptionalLong sumOfTotals = OptionalLong.of(0);
  private Optional<ResumePoint> cut = Optional.empty();
  private int toSkip;
  private int emptyPagesInARow;
  private long recordsRead;
  private long rowsLoaded;
  private int largestPage;

  public TableLoader(TablePlan plan, Scan scan, ResumePoint from, ScanContext context, Call call) {
    List<String> positions = from.positions().isEmpty() ? scan.starts() : from.positions();
    this.plan = plan;
    this.scan = scan;
    this.call = call;
    this.context = context;
    this.from = from;
    this.toSkip = from.skip();
    this.startsUnread = new HashSet<>(from.positions().isEmpty() ? positions : List.of());
    this.isHit = hitTest(plan.request());
    this.reader =
        new PageReader(
            plan.table().name(),
            positions,
            position -> context.read(plan, scan, position, call),
            plan.request().whole(),
            call);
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
    if (!from.positions().isEmpty()) {
      return from.records();
    }
    return startsUnread.isEmpty() ? sumOfTotals : OptionalLong.empty();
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
    PageReader.Read read = reader.next();
    Page page = read.fetched().page();
    positionsRead.add(read.position());
    largestPage = Math.max(largestPage, page.rows().size());
    if (startsUnread.remove(read.position())) {
      sumOfTotals = Page.sum(sumOfTotals, page.total());
    }
    checkAdvance(page);
    List<Row> rows = new ArrayList<>();
    for (int index = skipSeen(page); index < page.rows().size(); index++) {
      Row row = page.rows().get(index);
      if (!isNew(row)) {
        continue;
      }
      if (recordsRead == context.mostRecords || rowsLoaded + rows.size() == enoughRows) {
        int last = index == 0 ? 0 : ResumePoint.fingerprint(page.rows().get(index - 1));
        cut = Optional.of(new ResumePoint(pending, index, last, recordsRead(), total()));
        break;
      }
      recordsRead++;
      if (isHit.test(row)) {
        rows.add(row);
      }
    }
    context.record(plan, read.fetched(), total(), reader.hasNext());
    append(plan, rows, context);
    rowsLoaded += rows.size();
    if (isFinished()) {
      List<String> caveats = scan.finish(recordsRead(), total(), call);
      context.addCaveats(caveats);
      if (caveats.isEmpty() && plan.request().whole()) {
        context.cache.finished(plan, positionsRead);
      }
    }
  }

  static void append(TablePlan plan, List<Row> rows, ScanContext context) {
    if (!rows.isEmpty()) {
      List<DataType> types = plan.request().fields().stream().map(Field::type).toList();
      context.workspace.submit(new Command.Append(plan.name(), types, rows));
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
    Object id = row.get(0);
    return id == null || plan.table().source().isLocal() || ids.add(id);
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

  private void checkAdvance(Page page) {
    emptyPagesInARow = page.rows().isEmpty() && !page.next().isEmpty() ? emptyPagesInARow + 1 : 0;
    if (emptyPagesInARow > MOST_EMPTY_PAGES_IN_A_ROW) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE,
          plan.table().name()
              + ": the vendor keeps promising records and sending none. Try again later.");
    }
  }

  public static RecordsException dataChanged() {
    return new RecordsException(
        DATA_CHANGED,
        "The records have changed since the last page, so going on could repeat or miss rows. Start"
            + " again without the cursor.");
  }
}
