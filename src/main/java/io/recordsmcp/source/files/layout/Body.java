package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows below a header, and gives each its role. Plain records are passed on at once. The
 * others wait until the table ends, or until there are many, and are then compared with those.
 */
final class Body {
  private static final int MOST_WAITING = 2_000;
  private static final int MOST_WAITING_CHARACTERS = 4_000_000;
  private static final int MOST_ROWS_OF_A_SUMMARY = 5;
  private static final int MOST_KINDS_OF_LEADERS = 8;

  /**
   * A row that may be the total of those below it, as far as the next row of its kind.
   *
   * @param neighbours the first of those
   */
  private record Leader(TypedLine line, Runs.Mark below, List<TypedLine> neighbours) {}

  private record Kind(long shape, boolean labelled) {}

  private final Header header;
  private final LayoutSettings settings;
  private final boolean delimited;
  private final Consumer<Line> sink;
  private final Records records = new Records();
  private final Runs runs = new Runs();
  private final Roles roles;
  private final NavigableMap<Long, Candidate> waiting = new TreeMap<>();
  private final Map<Kind, Leader> leaders = new HashMap<>();
  private final Set<Long> pageEnds = new HashSet<>();
  private final Deque<TypedLine> lastLines = new ArrayDeque<>();

  /** The first row with numbers. Only the table's end shows whether it is the sum of the rest. */
  private @Nullable Leader top;

  private long summedAtLastJudgement;
  private long waitingCharacters;
  private long count;
  private long lastRow;
  private boolean detached;
  private boolean belowSum;

  /**
   * @param sink gets each record, though not quite in order
   */
  Body(Header header, LayoutSettings settings, boolean delimited, Consumer<Line> sink) {
    this.header = header;
    this.settings = settings;
    this.delimited = delimited;
    this.sink = sink;
    this.roles = new Roles(header);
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

  Optional<PlainRows> plainRows() {
    return runs.ofPlainTable()
        .filter(
            sums ->
                count >= Lookahead.MOST_LINES
                    && settings.keepRows().isEmpty()
                    && settings.skipRows().isEmpty())
        .map(PlainRows::new);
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
      roles.leaveOut(line, Role.OTHER);
      runs.mark(line.row());
    } else if (header.isRepeatedBy(line)) {
      roles.leaveOut(line, Role.HEADER);
      pageEnds.add(records.count());
      runs.mark(line.row());
    } else {
      screen(line, following);
    }
    lastRow = line.row();
    lastLines.addLast(line);
    if (lastLines.size() > MOST_ROWS_OF_A_SUMMARY + 1) {
      lastLines.removeFirst();
    }
    if (waiting.size() + pageEnds.size() > MOST_WAITING
        || waitingCharacters > MOST_WAITING_CHARACTERS) {
      judge(false);
    }
  }

  /** Something parts the next row from the records above it. */
  void detach() {
    detached = true;
    runs.mark(lastRow);
  }

  void finish() {
    Stream.concat(leaders.values().stream(), Stream.ofNullable(top))
        .forEach(this::matchWithRowsSince);
    pageEnds.add(records.count());
    judge(true);
  }

  private void screen(TypedLine line, Lookahead following) throws IOException {
    boolean computed = !line.line().formulas().isEmpty();
    boolean counts = line.numberCount() > 0;
    boolean first = counts && top == null;
    TypedLine neighbour = records.last() == null ? belowHeading(following) : records.last();
    boolean alike = neighbour == null || neighbour.shape() == line.shape();
    Label label = counts ? Label.of(line, records.last()) : Label.NONE;
    Match match = counts ? match(line, label, alike, following) : null;
    boolean leads = counts && match == null && mayLead(line, label, following);
    boolean odd = computed || leads || match != null || label != Label.NONE;
    if (!odd && !Remarks.isPossible(line, records, header)) {
      if (first) {
        waiting.put(line.row(), new Candidate(line, label, null, records.count(), alike, false));
      } else {
        accept(line);
      }
      addPlain(line);
      top =
          first ? new Leader(line, runs.below(line.row()), following.sample(Runs.NEIGHBOURS)) : top;
      return;
    }
    Kind kind = new Kind(line.shape(), label.namesTotal());
    Stream.ofNullable(odd ? leaders.remove(kind) : null).forEach(this::matchWithRowsSince);
    waiting.put(line.row(), new Candidate(line, label, match, records.count(), alike, detached));
    waitingCharacters += line.characters();
    boolean certain = computed || (label == Label.CLEAR && match != null);
    if (counts && !certain) {
      runs.addUnsure(line);
    }
    Runs.Mark below = runs.mark(line.row());
    if (leads || first) {
      Leader leader = new Leader(line, below, following.sample(Runs.NEIGHBOURS));
      top = first ? leader : top;
      if (leads) {
        leaders.put(kind, leader);
      }
    }
    belowSum = computed || match != null;
    detached |= records.count() > 0 && (certain || (match != null && label.namesTotal()));
  }

  /** Only a match that may come to prove something. */
  private @Nullable Match match(TypedLine line, Label label, boolean alike, Lookahead following)
      throws IOException {
    boolean labelled = label != Label.NONE;
    Match sum = runs.ofRowsAbove(line, false, labelled || belowSum);
    boolean telling =
        sum != null
            && sum.columns() >= sum.misses()
            && !line.hasDate()
            && (!alike || sum.isLarge());
    if (label.namesTotal() || (telling && label == Label.NONE)) {
      return sum;
    }
    // Many a record is near the average of some above it.
    boolean summary =
        belowSum && !labelled && (!alike || following.peek(MOST_ROWS_OF_A_SUMMARY) == null);
    Match average =
        label == Label.AVERAGE || summary ? runs.ofRowsAbove(line, true, labelled) : null;
    return average != null && average.columns() > average.misses() ? average : null;
  }

  /** Totals that stand above their rows show that by a label, or from the table's first row on. */
  private boolean mayLead(TypedLine line, Label label, Lookahead following) throws IOException {
    if (label.namesTotal()) {
      return leaders.size() < MOST_KINDS_OF_LEADERS;
    }
    Kind kind = new Kind(line.shape(), false);
    if (records.count() > 0 && (leaders.isEmpty() || !leaders.containsKey(kind))) {
      return false;
    }
    TypedLine next = belowHeading(following);
    boolean leads = next != null && next.filled() > line.filled() && !line.hasDate();
    if (!leads) {
      leaders.remove(kind);
    }
    return leads;
  }

  /** The next line, or the one after it if that may be a section's heading. */
  private static @Nullable TypedLine belowHeading(Lookahead following) throws IOException {
    TypedLine next = following.peek(0);
    return next != null && next.filled() == 1 && next.valueCount() == 0 ? following.peek(1) : next;
  }

  private void matchWithRowsSince(Leader leader) {
    Match match =
        Match.of(leader.line(), leader.below(), runs.below(lastRow), leader.neighbours(), false);
    waiting.computeIfPresent(leader.line().row(), (row, candidate) -> candidate.with(match));
  }

  private void addPlain(TypedLine line) {
    records.add(line);
    runs.add(line);
    detached = false;
    belowSum = false;
  }

  private void judge(boolean ended) {
    Set<Long> open =
        Stream.concat(leaders.values().stream(), Stream.ofNullable(top))
            .map(leader -> leader.line().row())
            .collect(toSet());
    List<Candidate> candidates =
        waiting.values().stream()
            .filter(candidate -> ended || !open.contains(candidate.line().row()))
            .toList();
    Runs.Mark end = runs.below(lastRow);
    Totals totals =
        new Totals(
            candidates, records, header, new Totals.Stretch(summedAtLastJudgement, end, ended));
    Remarks remarks = new Remarks(candidates, records, header, delimited, pageEnds);
    for (Candidate candidate : candidates) {
      Verdict total = totals.of(candidate);
      Verdict remark = remarks.of(candidate);
      boolean isTotal = total.compareTo(remark) >= 0;
      settle(candidate.line(), isTotal ? total : remark, isTotal ? Role.TOTAL : Role.REMARK);
      waiting.remove(candidate.line().row());
    }
    if (ended) {
      candidates.stream()
          .filter(candidate -> totals.of(candidate) == Verdict.PROVED)
          .filter(total -> total.match() != null && !total.match().isAverage())
          .reduce((earlier, later) -> later)
          .ifPresent(this::doubtRowsBelow);
    }
    summedAtLastJudgement = end.plain().rows();
    pageEnds.clear();
    waitingCharacters = 0;
  }

  /** A few rows shaped like the total of all above them may be its maximum, or a tax on it. */
  private void doubtRowsBelow(Candidate total) {
    Match match = total.match();
    List<TypedLine> below =
        lastLines.stream()
            .filter(line -> line.row() > total.line().row() && roles.isRecord(line.row()))
            .toList();
    if (match != null
        && match.from().plain().rows() == 0
        && match.to().row() < total.line().row()
        && lastLines.contains(total.line())
        && !total.line().firstWord().matches("(?i)sub.*|zwischen.*|.*小.*")
        && below.stream()
            .allMatch(
                line -> line.shape() == total.line().shape() && !settings.keeps(line.row()))) {
      below.forEach(line -> roles.doubt(line, Role.TOTAL));
    }
  }

  private void settle(TypedLine line, Verdict verdict, Role role) {
    switch (verdict) {
      case PROVED -> roles.leaveOut(line, role);
      case RECORD -> accept(line);
      case DOUBTFUL -> {
        roles.doubt(line, role);
        accept(line);
      }
    }
  }

  private void accept(TypedLine line) {
    count++;
    roles.keep(line);
    sink.accept(line.line());
  }
}
