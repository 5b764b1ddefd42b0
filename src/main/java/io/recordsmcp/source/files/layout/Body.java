package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.layout.RunningSums.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows below a header, and gives each its role. Plain records are passed on at once. The
 * others wait until the table ends, or until there are many, and are then compared with those.
 */
final class Body {
  private static final int MOST_WAITING = 2_000;
  private static final int MOST_WAITING_CHARACTERS = 4_000_000;
  private static final int MOST_ROWS_OF_A_SUMMARY = 5;

  private final Header header;
  private final LayoutSettings settings;
  private final boolean delimited;
  private final Consumer<Line> sink;
  private final Records records = new Records();
  private final RunningSums sums = new RunningSums();
  private final Roles roles = new Roles();
  private final List<Candidate> waiting = new ArrayList<>();
  private final Set<Long> pageEnds = new HashSet<>();
  private final List<TypedLine> belowLastTotal = new ArrayList<>();

  /** The first row with numbers. Only the table's end shows whether it is the sum of the rest. */
  private @Nullable Candidate top;

  private @Nullable Candidate lastTotal;
  private boolean topIsPlain;
  private long waitingCharacters;
  private long count;
  private long lastRow;
  private boolean detached;
  private boolean belowTotal;

  /**
   * @param sink gets each record, though not quite in order
   */
  Body(Header header, LayoutSettings settings, boolean delimited, Consumer<Line> sink) {
    this.header = header;
    this.settings = settings;
    this.delimited = delimited;
    this.sink = sink;
    this.lastRow = header.lastRow();
  }

  Records records() {
    return records;
  }

  Roles roles() {
    return roles;
  }

  long count() {
    return count;
  }

  long lastRow() {
    return lastRow;
  }

  /**
   * @param following stands after the line
   */
  void add(TypedLine line, Lookahead following) throws IOException {
    if (line.blankAbove() > 0 && lastRow > header.lastRow()) {
      detach();
    }
    if (settings.keeps(line.row())) {
      addPlain(line);
      accept(line);
    } else if (settings.skips(line.row())) {
      roles.leaveOut(line, Role.SKIPPED);
      sums.markTotal();
    } else if (header.isRepeatedBy(line)) {
      roles.leaveOut(line, Role.HEADER);
      pageEnds.add(records.count());
      sums.markBreak();
    } else {
      screen(line, following);
    }
    lastRow = line.row();
    if (waiting.size() + pageEnds.size() > MOST_WAITING
        || waitingCharacters > MOST_WAITING_CHARACTERS) {
      judge();
    }
  }

  /** Something parts the next row from the records above it. */
  void detach() {
    detached = true;
    sums.markBreak();
  }

  void finish() {
    if (top != null) {
      Candidate whole = top.with(sums.ofAllAfter(top.line()));
      if (topIsPlain) {
        settle(whole, new Totals(List.of(whole), records.without(whole.line())).of(whole));
      } else {
        waiting.add(0, whole);
      }
    }
    judge();
    if (top != null && !topIsPlain && !roles.isLeftOut(top.line())) {
      records.add(top.line());
    }
    if (lastTotal != null && roles.isLeftOut(lastTotal.line()) && endsRecords(lastTotal)) {
      belowLastTotal.forEach(line -> roles.doubt(line, Role.TOTAL));
    }
  }

  private void screen(TypedLine line, Lookahead following) throws IOException {
    boolean alike = records.lastHasShapeOf(line);
    boolean marked =
        line.line().aggregates() || (line.numberCount() > 0 && Totals.isLabelled(line));
    Match match = line.numberCount() == 0 ? null : match(line, alike && !marked, following);
    boolean plain =
        match == null
            && !marked
            && !(detached && !alike && !records.haveGaps())
            && !Remarks.isPossible(line, records, header);
    boolean isTop = top == null && records.count() == 0 && line.numberCount() > 0;
    if (plain && !isTop) {
      addPlain(line);
      accept(line);
      return;
    }
    Candidate candidate = new Candidate(line, match, records.last(), records.count(), detached);
    // Unless the records share its shape, it must not count as an example of them.
    plain =
        plain
            && following.sample(3).stream()
                .filter(next -> next.filled() > 1)
                .limit(1)
                .allMatch(next -> next.valueCount() == 0 || next.shape() == line.shape());
    if (plain) {
      addPlain(line);
    } else {
      addToSums(candidate, marked, alike);
    }
    if (isTop) {
      top = candidate;
      topIsPlain = plain;
      sums.markFirstRow();
    } else {
      waiting.add(candidate);
      waitingCharacters += line.characters();
    }
  }

  private @Nullable Match match(TypedLine line, boolean ordinary, Lookahead following)
      throws IOException {
    Match match = sums.ofRowsBefore(line, false, belowTotal);
    TypedLine next = following.peek(0);
    if (next != null && next.filled() > line.filled()) {
      match = Match.better(match, sums.ofRowsAfter(line, following));
    }
    if (match != null && (!ordinary || match.isTelling() || Totals.holdsLabel(line))) {
      return match;
    }
    Match average = mayBeAverage(line, following) ? sums.ofRowsBefore(line, true, true) : null;
    return average != null && average.isTelling() ? average : null;
  }

  /** Many a record is near the average, so that counts only where the table or a group ends. */
  private boolean mayBeAverage(TypedLine line, Lookahead following) throws IOException {
    TypedLine next = following.peek(0);
    boolean nearEnd = following.peek(MOST_ROWS_OF_A_SUMMARY) == null;
    if (!records.lastHasShapeOf(line)) {
      return belowTotal || nearEnd;
    }
    if (belowTotal && lastTotal != null) {
      return lastTotal.line().shape() == line.shape()
          && (next == null || next.shape() != line.shape());
    }
    return nearEnd
        && next != null
        && next.shape() == line.shape()
        && sums.ofRowsBefore(next, false, false) != null;
  }

  private void addToSums(Candidate candidate, boolean marked, boolean alike) {
    TypedLine line = candidate.line();
    Match match = candidate.match();
    if (match == null && !marked) {
      if (line.numberCount() == 0) {
        sums.markBreak();
      } else {
        sums.add(line, top == null ? Reading.PLAIN : Reading.ALIKE);
      }
      return;
    }
    boolean named = marked || Totals.holdsLabel(line);
    boolean standsOut = named || (!alike && match != null && match.columns() >= match.misses());
    sums.add(line, standsOut && match != null ? Reading.ALL : Reading.ALIKE);
    if (standsOut) {
      sums.markTotal();
    }
    detached |=
        records.count() > 0
            && (named || (standsOut && match != null && match.bits() > Evidence.DOUBTFUL));
    belowTotal = true;
    if (match == null || !match.isAverage()) {
      lastTotal = candidate;
      belowLastTotal.clear();
    }
  }

  private void addPlain(TypedLine line) {
    records.add(line);
    sums.add(line, Reading.PLAIN);
    detached = false;
    belowTotal = false;
    if (belowLastTotal.size() <= MOST_ROWS_OF_A_SUMMARY) {
      belowLastTotal.add(line);
    }
  }

  /** A few rows shaped like the total of all above them may be its maximum, or a tax on it. */
  private boolean endsRecords(Candidate total) {
    return total.recordsAbove() > 1
        && total.match() != null
        && total.match().rows() >= total.recordsAbove()
        && total.line().texts().stream().noneMatch(Labels::holdsSubtotal)
        && belowLastTotal.size() <= MOST_ROWS_OF_A_SUMMARY
        && belowLastTotal.stream()
            .allMatch(line -> line.shape() == total.line().shape() && !settings.keeps(line.row()));
  }

  private void judge() {
    Totals totals = new Totals(waiting, records);
    Remarks remarks = new Remarks(waiting, records, header, delimited, pageEnds);
    for (Candidate candidate : waiting) {
      Evidence total = totals.of(candidate);
      boolean labelled = total.isDoubtful() && Totals.holdsLabel(candidate.line());
      settle(candidate, total.isClear() || labelled ? total : total.or(remarks.of(candidate)));
    }
    waiting.clear();
    pageEnds.clear();
    waitingCharacters = 0;
  }

  private void settle(Candidate candidate, Evidence evidence) {
    if (evidence.isClear()) {
      roles.leaveOut(candidate.line(), evidence.role());
      return;
    }
    if (evidence.isDoubtful()) {
      roles.doubt(candidate.line(), evidence.role());
    }
    accept(candidate.line());
  }

  private void accept(TypedLine line) {
    count++;
    sink.accept(line.line());
  }
}
