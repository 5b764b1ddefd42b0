package io.recordsmcp.engine.scan;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duck.Command;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.source.DataType;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.KeywordMatcher;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.Row;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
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
  private final Scanning scanning;
  private final Segment from;
  private final PageReader reader;
  private final Predicate<Row> isHit;
  private final Set<String> startsUnread;
  private final List<String> positionsRead = new ArrayList<>();
  private final Set<Object> ids = new HashSet<>();
  private OptionalLong sumOfTotals = OptionalLong.of(0);
  private Optional<Segment> cut = Optional.empty();
  private int toSkip;
  private int emptyPagesInARow;
  private long recordsRead;
  private long rowsLoaded;

  public TableLoader(TablePlan plan, Scan scan, Segment from, Scanning scanning, Call call) {
    List<String> positions = from.positions().isEmpty() ? scan.starts() : from.positions();
    this.plan = plan;
    this.scanning = scanning;
    this.from = from;
    this.toSkip = from.skip();
    this.startsUnread = new HashSet<>(from.positions().isEmpty() ? positions : List.of());
    this.isHit = hitTest(plan.request());
    this.reader =
        new PageReader(
            plan.table().name(),
            positions,
            position -> scanning.cache.read(plan, scan, position, scanning.reuse, call),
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

  /** With those of earlier segments. */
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
  public Segment rest() {
    return cut.orElseGet(
        () -> new Segment(reader.pending(), toSkip, from.lastSkipped(), recordsRead(), total()));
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
    if (startsUnread.remove(read.position())) {
      sumOfTotals = sum(sumOfTotals, page.total());
    }
    checkAdvance(page);
    List<Row> rows = new ArrayList<>();
    for (int index = skipSeen(page); index < page.rows().size(); index++) {
      Row row = page.rows().get(index);
      if (!isFirstSight(row)) {
        continue;
      }
      if (recordsRead == scanning.mostRecords || rowsLoaded + rows.size() == enoughRows) {
        int last = index == 0 ? 0 : Segment.fingerprint(page.rows().get(index - 1));
        cut = Optional.of(new Segment(pending, index, last, recordsRead(), total()));
        break;
      }
      recordsRead++;
      if (isHit.test(row)) {
        rows.add(row);
      }
    }
    scanning.record(plan, read.fetched(), total(), reader.hasNext());
    append(plan, rows, scanning);
    rowsLoaded += rows.size();
    if (isFinished() && plan.request().whole()) {
      scanning.cache.finished(plan, positionsRead);
    }
  }

  static void append(TablePlan plan, List<Row> rows, Scanning scanning) {
    if (!rows.isEmpty()) {
      List<DataType> types = plan.request().fields().stream().map(Field::type).toList();
      scanning.workspace.run(new Command.Append(plan.name(), types, rows));
    }
  }

  static Predicate<Row> hitTest(ScanRequest request) {
    return request
        .keywords()
        .<Predicate<Row>>map(keywords -> new KeywordMatcher(keywords, request.fields())::isHit)
        .orElse(row -> true);
  }

  static OptionalLong sum(OptionalLong left, OptionalLong right) {
    return left.isPresent() && right.isPresent()
        ? OptionalLong.of(left.getAsLong() + right.getAsLong())
        : OptionalLong.empty();
  }

  /** A file may hold an id twice; a vendor's pages may overlap. */
  private boolean isFirstSight(Row row) {
    Object id = row.get(0);
    return id == null || plan.table().source().isLocal() || ids.add(id);
  }

  private int skipSeen(Page page) {
    int skipped = Math.min(toSkip, page.rows().size());
    toSkip -= skipped;
    boolean moved =
        skipped > 0
            && toSkip == 0
            && Segment.fingerprint(page.rows().get(skipped - 1)) != from.lastSkipped();
    if (moved || (toSkip > 0 && !reader.hasNext())) {
      throw dataChanged();
    }
    page.rows().subList(0, skipped).forEach(this::isFirstSight);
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
