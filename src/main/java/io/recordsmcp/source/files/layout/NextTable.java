package io.recordsmcp.source.files.layout;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the next lines begin another table.
 *
 * @param titles how many of them stand above its header
 */
record NextTable(TypedLine names, int titles, Evidence evidence) {
  private static final int MOST_TITLES = 4;
  private static final int RECORDS_SEEN = 8;

  /** Null if they seem to go on with the table that has this header and these records. */
  static @Nullable NextTable in(Lookahead lines, Header header, Records records)
      throws IOException {
    TypedLine line = lines.peek(0);
    if (line == null
        || (line.blankAbove() == 0
            && (line.valueCount() > 0 || records.lastHasShapeOf(line))
            && line.filled() > 1)) {
      return null;
    }
    int titles = 0;
    long blanks = line.blankAbove();
    while (titles < MOST_TITLES
        && (line.filled() == 1 || line.line().cell(line.first()).text().matches("(?s).*[:：]"))) {
      line = lines.peek(++titles);
      if (line == null) {
        return null;
      }
      blanks += line.blankAbove();
    }
    if (line.filled() < 2 || !Titles.hasOnlyPeriods(line) || header.isRepeatedBy(line)) {
      return null;
    }
    List<TypedLine> below = new ArrayList<>();
    for (TypedLine next = lines.peek(titles + 1);
        next != null && below.size() < RECORDS_SEEN && (next.blankAbove() == 0 || below.isEmpty());
        next = lines.peek(titles + 1 + below.size())) {
      below.add(next);
    }
    if (below.isEmpty() || !readsAsNames(line, below) || header.isRepeatedBy(below.get(0))) {
      return null;
    }
    double points = points(line, below, records, records.haveGaps() ? 0 : blanks, titles > 0);
    return points < Evidence.DOUBTFUL
        ? null
        : new NextTable(line, titles, new Evidence(Role.HEADER, points));
  }

  private static boolean readsAsNames(TypedLine line, List<TypedLine> below) {
    boolean hasDate = line.filledColumns().anyMatch(at -> line.kind(at) == TypedLine.Kind.DATE);
    return (line.valueCount() == 0
            || (line.valueCount() > 1 && !hasDate && !Titles.isData(line, below)))
        && Set.copyOf(line.texts()).size() * 2 > line.filled()
        && line.filled() * 2 > below.get(0).filled()
        && !line.texts().stream().allMatch(Labels::isNote)
        && !Labels.isComment(line.text(line.first()))
        && !line.recursIn(below, line.wordsAboveValues(below));
  }

  private static double points(
      TypedLine line, List<TypedLine> below, Records records, long blanks, boolean titled) {
    int heads = line.wordsAboveValues(below).length + line.valueCount();
    if (records.count() == 0) {
      return blanks > 0 && heads > 0 ? (heads > 1 ? Evidence.CLEAR : Evidence.DOUBTFUL) : 0;
    }
    int span = Math.max(line.span(), below.stream().mapToInt(TypedLine::span).max().orElse(0));
    boolean otherKinds =
        line.filledColumns()
            .anyMatch(
                at ->
                    (records.holdValues(at) && TypedLine.mostly(below, at, TypedLine::isWord))
                        || (records.holdWords(at)
                            && TypedLine.mostly(below, at, TypedLine::isValue)));
    boolean otherWidth =
        line.span() > records.span()
            || records
                .missingIn(line)
                .anyMatch(at -> at >= span || (at < line.first() && below.get(0).isBlank(at)));
    long misfits = records.misfitsIn(line).count() + (line.valueCount() > 0 ? 1 : 0);
    double points =
        (blanks > 0 ? 5 : 0)
            + (titled ? 2 : 0)
            + (blanks > 1 ? 3 : 0)
            + (blanks > 0 && titled ? 1 : 0);
    points +=
        (otherKinds && (blanks > 0 || below.size() > 1 || misfits > 1) ? 6 : 0)
            + (otherWidth ? (blanks > 0 || heads > 1 ? 6 : 3) : 0);
    return points + (heads > 0 && misfits > 0 ? (blanks > 0 ? 6 : Math.min(misfits, 2) + 4) : 0);
  }
}
