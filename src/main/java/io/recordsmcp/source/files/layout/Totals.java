package io.recordsmcp.source.files.layout;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.counting;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Decides which rows are totals. One is proved by a formula over its own column, by a label beside
 * a matching sum, or by a sum with too many digits to be chance.
 */
final class Totals {
  /** Odds against chance that prove a total, if it sums up every record. */
  private static final double RARE = 5_000;

  /** Odds that prove one without that. */
  private static final double VERY_RARE = 100_000;

  /** Odds that prove one whose label may be a name, if it stands where totals do. */
  private static final double UNLIKELY = 200;

  /** A smaller number that only equals a sum raises no doubt. */
  private static final double NOTABLE = 100;

  private static final int LONG_SERIES = 10;

  private final Records records;
  private final Header header;
  private final Stretch stretch;
  private final List<Candidate> candidates;
  private final Map<Long, Series> series = new HashMap<>();
  private final Map<String, Long> unmatchedLabels = new HashMap<>();
  private final Map<Long, Verdict> verdicts = new HashMap<>();

  /**
   * The part of a table whose candidates are judged together.
   *
   * @param summedAbove how many plain rows with numbers stand above it
   * @param isLast the table ends with it
   */
  record Stretch(long summedAbove, Runs.Mark end, boolean isLast) {}

  /**
   * The matching rows of one shape.
   *
   * @param isWhole together they sum up every record
   */
  private record Series(int size, boolean isWhole, double odds) {}

  Totals(List<Candidate> all, Records records, Header header, Stretch stretch) {
    this.records = records;
    this.header = header;
    this.stretch = stretch;
    this.candidates = withoutChanceMatches(all);
    Map<Long, List<Match>> matches = new HashMap<>();
    for (Candidate candidate : candidates) {
      Match match = candidate.match();
      if (match != null && !match.isAverage()) {
        matches.computeIfAbsent(candidate.line().shape(), first -> new ArrayList<>()).add(match);
      }
      if (candidate.label() != Label.NONE) {
        unmatchedLabels.merge(wording(candidate), match == null ? 1L : -1L, Long::sum);
      }
    }
    matches.forEach((shape, alike) -> series.put(shape, seriesOf(alike)));
    candidates.forEach(candidate -> verdicts.put(candidate.line().row(), judge(candidate)));
  }

  Verdict of(Candidate candidate) {
    return verdicts.getOrDefault(candidate.line().row(), Verdict.RECORD);
  }

  /** A row that a more telling sum counts among its addends is a record. */
  private static List<Candidate> withoutChanceMatches(List<Candidate> all) {
    List<Match> counting =
        all.stream()
            .flatMap(one -> Stream.ofNullable(one.match()))
            .filter(match -> match.countsUnsure() && !match.isAverage())
            .toList();
    return all.stream()
        .filter(
            one ->
                one.match() == null
                    || !one.line().line().formulas().isEmpty()
                    || counting.stream()
                        .noneMatch(
                            other ->
                                other.countsAsRecord(one.line())
                                    && other.odds() > one.match().odds()))
        .toList();
  }

  private Series seriesOf(List<Match> matches) {
    long reach = stretch.summedAbove();
    for (Match match : matches.stream().sorted(comparingLong(one -> one.from().row())).toList()) {
      // The first row may itself be a total, and then is among the plain ones.
      if (match.from().plain().rows() <= reach || match.from().row() == records.firstRow()) {
        reach = Math.max(reach, match.to().plain().rows());
      }
    }
    long reached = reach;
    boolean whole =
        stretch.isLast()
            ? matches.stream()
                .anyMatch(match -> match.to().plain().rows() == reached && nothingFollows(match))
            : matches.size() >= LONG_SERIES
                && reach >= matches.get(matches.size() - 1).to().plain().rows();
    double odds =
        matches.stream().mapToDouble(Match::odds).distinct().reduce(1, (one, other) -> one * other);
    return new Series(matches.size(), whole && reach > stretch.summedAbove(), odds);
  }

  private boolean nothingFollows(Match match) {
    int column = match.best().index();
    return match.to().plain().addends(column) == stretch.end().plain().addends(column);
  }

  private Verdict judge(Candidate candidate) {
    Verdict verdict = byItself(candidate);
    return verdict == Verdict.PROVED && header.spansTwoTables(candidate.line())
        ? Verdict.DOUBTFUL
        : verdict;
  }

  private Verdict byItself(Candidate candidate) {
    TypedLine line = candidate.line();
    if (line.line().formulas().stream().anyMatch(this::isInTable)) {
      boolean keyed =
          candidate.alike() && line.isValue(line.first()) && !line.isComputed(line.first());
      return Verdict.of(candidate.label() != Label.NONE || !(keyed || line.hasDate()), true);
    }
    Match match = candidate.match();
    if (match == null) {
      return Verdict.of(false, looksLikeTotal(candidate));
    }
    if (match.isAverage()) {
      boolean belowTotal = verdicts.getOrDefault(line.row() - 1, Verdict.RECORD) != Verdict.RECORD;
      return Verdict.of(
          isAverage(candidate, match),
          looksLikeTotal(candidate) || (belowTotal && isTrailing(candidate)));
    }
    Series series = this.series.getOrDefault(line.shape(), new Series(0, false, 1));
    if (isLabelled(candidate, match, series)) {
      return Verdict.PROVED;
    }
    Verdict verdict = byDigits(candidate, match, series);
    boolean named =
        candidate.label().namesTotal() && series.isWhole() && match.best().addends() > 1;
    return Verdict.of(
        verdict == Verdict.PROVED,
        verdict == Verdict.DOUBTFUL || named || looksLikeTotal(candidate));
  }

  /** A summary's formula is over the rows of another table. */
  private boolean isInTable(CellRange summed) {
    return summed.firstRow() >= header.firstRow() && summed.firstRow() <= stretch.end().row();
  }

  private boolean isLabelled(Candidate candidate, Match match, Series series) {
    boolean large = match.isLarge();
    boolean placed = series.isWhole() || standsOut(candidate);
    if (match.misses() >= match.columns() && !large && !(series.isWhole() && series.size() > 1)) {
      return candidate.label() == Label.CLEAR;
    }
    return switch (candidate.label()) {
      case CLEAR -> true;
      case WORD -> !isValue(candidate) && (placed || large);
      case PART -> large && match.odds() >= (placed ? UNLIKELY : RARE);
      case NONE, STATISTIC, AVERAGE -> false;
    };
  }

  private Verdict byDigits(Candidate candidate, Match match, Series series) {
    TypedLine line = candidate.line();
    if (line.hasDate() || match.misses() > match.columns()) {
      return Verdict.RECORD;
    }
    boolean standsOut = standsOut(candidate);
    boolean inSeries =
        series.isWhole() || (series.size() > 1 && records.asSparseAs(line) * 2 < series.size());
    double odds =
        inSeries
            ? series.odds()
            : match.odds() / Math.max(1, match.best().size() / Math.abs(match.best().number()));
    // A record has a key, or more to say than a total has.
    boolean keyed =
        candidate.alike()
            && (line.filled() - match.columns() > 1
                || (match.misses() > 0 && line.isValue(line.first())));
    boolean sumsUp =
        series.isWhole()
            && match.misses() < match.columns()
            && (standsOut
                ? match.isLarge()
                : match.best().addends() > 2 && Math.abs(match.best().number()) >= NOTABLE);
    boolean ofTwo = candidate.alike() && series.size() == 1 && match.best().addends() < 3;
    return Verdict.of(
        !keyed && odds >= (series.isWhole() && !ofTwo ? RARE : VERY_RARE), odds >= RARE || sumsUp);
  }

  /** Many a record is near the average, so that counts only beside a total or under a label. */
  private boolean isAverage(Candidate candidate, Match match) {
    boolean last = isTrailing(candidate);
    boolean labelled = candidate.label() == Label.AVERAGE && !isValue(candidate);
    boolean besideTotal =
        verdicts.get(candidate.line().row() - 1) == Verdict.PROVED
            || (labelled
                && candidates.stream()
                    .anyMatch(
                        other ->
                            other.line().row() == candidate.line().row() + 1
                                && other.label().namesTotal()
                                && other.match() != null));
    return (besideTotal
        ? labelled
            || standsOut(candidate)
            || (last && match.from().plain().rows() == 0 && match.best().addends() > 2)
        : labelled && last && (standsOut(candidate) || match.odds() >= NOTABLE));
  }

  /** For a row whose numbers prove nothing. */
  private boolean looksLikeTotal(Candidate candidate) {
    TypedLine line = candidate.line();
    if (line.numberCount() == 0 || Label.of(line.firstWord()) == Label.NONE) {
      return candidate.label() == Label.CLEAR;
    }
    boolean atAnEnd = isTrailing(candidate) || candidate.recordsAbove() == 0;
    boolean lowerCase = Character.isLowerCase(line.firstWord().charAt(0));
    long exceeded = records.exceededBy(line, candidate.label() == Label.PART ? 1.5 : 1);
    boolean exceeds = exceeded > 0;
    return switch (candidate.label()) {
      case CLEAR -> true;
      case WORD ->
          isProvedElsewhere(candidate)
              || (atAnEnd && !isValue(candidate) && (exceeds || !lowerCase))
              || (exceeds && standsOut(candidate));
      case PART ->
          exceeds
              && isTrailing(candidate)
              && !line.hasDate()
              && (standsOut(candidate)
                  || (records.count() > 2 && exceeded * 2 > line.numberCount()));
      case STATISTIC, AVERAGE -> isTrailing(candidate) && !isValue(candidate) && !isName(candidate);
      case NONE -> false;
    };
  }

  /** Max and Min, unless more such rows or a blank show otherwise. */
  private boolean isName(Candidate candidate) {
    return candidate.line().firstWord().matches("(?i)(.* )?m(ax|in)")
        && !standsOut(candidate)
        && candidates.stream()
                .filter(other -> other.label() != Label.NONE && isTrailing(other))
                .count()
            < 2;
  }

  /** Its label recurs without a matching sum, as a category does. */
  private boolean isValue(Candidate candidate) {
    return unmatchedLabels.getOrDefault(wording(candidate), 0L)
        > (candidate.match() == null ? 1 : -1);
  }

  /** Most rows with its label match their sums. */
  private boolean isProvedElsewhere(Candidate candidate) {
    return candidate.match() == null && unmatchedLabels.getOrDefault(wording(candidate), 1L) < 0;
  }

  private boolean standsOut(Candidate candidate) {
    return records.missingIn(candidate.line()).findAny().isPresent()
        || records.misfitsIn(candidate.line()).findAny().isPresent();
  }

  private boolean isTrailing(Candidate candidate) {
    return stretch.isLast() && candidate.recordsAbove() == records.count();
  }

  private static String wording(Candidate candidate) {
    return candidate.line().texts().stream()
        .filter(text -> Label.of(text) != Label.NONE)
        .findFirst()
        .orElse("");
  }
}
