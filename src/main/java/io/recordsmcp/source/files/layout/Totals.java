package io.recordsmcp.source.files.layout;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Weighs the evidence that rows are totals, subtotals or averages. */
final class Totals {
  private static final int FORMULA = 14;
  private static final int PART_OF_LABEL = 8;
  private static final int BESIDE_AVERAGE = 5;
  private static final int MOST_FROM_SERIES = 12;

  private final Records records;
  private final Map<Long, Candidate> byRow = new HashMap<>();

  /** Subtotals come in a series of one shape, and each bears the others out. */
  private final Map<Long, Series> series = new HashMap<>();

  private static final class Series {
    private final Set<Double> bits = new HashSet<>();
    private int count;
    private long rows;
  }

  Totals(List<Candidate> candidates, Records records) {
    this.records = records;
    for (Candidate candidate : candidates) {
      byRow.put(candidate.line().row(), candidate);
      Match match = candidate.match();
      if (match != null && !match.isAverage() && match.columns() >= match.misses()) {
        Series same = series.computeIfAbsent(candidate.line().shape(), shape -> new Series());
        same.bits.add(match.bits());
        same.count++;
        same.rows += match.rows();
      }
    }
  }

  /** Whether its first words are a known label, and nothing else. */
  static boolean isLabelled(TypedLine line) {
    for (int column = 0; column < line.span(); column++) {
      if (line.isWord(column) && !line.continues(column)) {
        return Labels.isTotal(line.text(column));
      }
    }
    return false;
  }

  static boolean holdsLabel(TypedLine line) {
    return words(line).limit(2).mapToObj(line::text).anyMatch(Labels::holdsTotal);
  }

  Evidence of(Candidate candidate) {
    Match match = candidate.match();
    double points = points(candidate);
    if (match != null) {
      for (long row : List.of(candidate.line().row() - 1, candidate.line().row() + 1)) {
        Candidate beside = byRow.get(row);
        if (beside != null
            && beside.match() != null
            && beside.match().isAverage() != match.isAverage()) {
          points =
              Math.max(points, points(match.isAverage() ? beside : candidate) + BESIDE_AVERAGE);
        }
      }
    }
    return new Evidence(Role.TOTAL, points);
  }

  private double points(Candidate candidate) {
    TypedLine line = candidate.line();
    Match match = candidate.match();
    double shape = shape(line);
    if (line.line().aggregates()) {
      return FORMULA + shape + (match == null ? 0 : match.bits()) - (hasDate(line) ? 6 : 0);
    }
    boolean labelled = isLabelled(line);
    if (match == null) {
      boolean suspect = line.numberCount() > 0 && (labelled || (shape > 2 && holdsLabel(line)));
      return suspect ? Evidence.DOUBTFUL : 0;
    }
    if (labelled && !match.isAverage()) {
      return Evidence.CLEAR + match.bits();
    }
    double label = label(candidate);
    boolean standsOut = shape > 0 || label > 3;
    double points = match.bits() + shape + label - match.misses() * (standsOut ? 1 : perMiss(line));
    points -= (hasDate(line) ? 6 : 0) + 2 * Math.max(0, words(line).count() - 1);
    Series same = series.getOrDefault(line.shape(), new Series());
    boolean inSeries =
        same.count > 1
            && !match.isAverage()
            && (standsOut
                || (same.rows % Math.max(1, records.count()) == 0 && same.bits.size() > 1));
    if (inSeries) {
      double others = same.bits.stream().mapToDouble(bits -> bits).sum() - match.bits();
      return points
          + Math.min(MOST_FROM_SERIES, Math.max(0, others) + (standsOut ? same.count : 0));
    }
    // Among many rows, one is bound to equal some of its neighbours.
    boolean ofAll = match.rows() >= records.count();
    return ofAll || standsOut ? points : points - 4 - Match.log2(records.count() + 1.0);
  }

  /** A total may hold an average price or a share, but it sums what is counted. */
  private static int perMiss(TypedLine line) {
    return line.filledColumns().anyMatch(column -> line.number(column) % 1 > 0) ? 3 : 8;
  }

  /** For the cells that records fill and it does not, and for words where they have values. */
  private double shape(TypedLine line) {
    int blanks = records.missingIn(line).map(column -> records.holdNumbers(column) ? 2 : 3).sum();
    boolean unnamed =
        words(line).findAny().isEmpty() && records.missingIn(line).anyMatch(records::holdWords);
    boolean misfit = words(line).limit(1).anyMatch(records::holdValues);
    return Math.min(blanks, 6) + (unnamed ? 4 : 0) + (misfit ? 5 : 0);
  }

  private double label(Candidate candidate) {
    TypedLine line = candidate.line();
    int column = words(line).findFirst().orElse(-1);
    if (column < 0) {
      return 0;
    }
    if (holdsLabel(line)) {
      return PART_OF_LABEL + (namesGroup(line.text(column), candidate.before()) ? 4 : 0);
    }
    if (namesGroup(line.text(column), candidate.before())) {
      return 6;
    }
    return switch (Labels.likeness(line.text(column), records.texts(column))) {
      case ALIKE -> line.numberCount() + 1 < records.span() && shape(line) > 0 ? 0 : -3;
      case NEUTRAL -> 0;
      case UNLIKE -> 3;
    };
  }

  /** "North in all", below records of North. */
  private static boolean namesGroup(String label, @Nullable TypedLine before) {
    return before != null
        && before
            .filledColumns()
            .filter(before::isWord)
            .mapToObj(before::text)
            .anyMatch(
                group ->
                    group.length() > 1
                        && (label.startsWith(group) || label.endsWith(group))
                        && Labels.width(label.replace(group, "").replaceAll("\\PL", "")) > 1);
  }

  private static boolean hasDate(TypedLine line) {
    return line.filledColumns()
        .anyMatch(column -> line.kind(column) == TypedLine.Kind.DATE && !line.continues(column));
  }

  private static IntStream words(TypedLine line) {
    return line.filledColumns().filter(column -> line.isWord(column) && !line.continues(column));
  }
}
