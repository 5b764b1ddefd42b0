package io.recordsmcp.source.files.layout;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the next lines begin another table.
 *
 * @param titles how many of them stand above its header
 */
record NextTable(TypedLine names, int titles, Verdict verdict) {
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
    boolean attached = blanks == 0;
    while (titles < MOST_TITLES
        && (line.filled() == 1 || line.line().cell(line.first()).text().matches("(?s).*[:：]"))) {
      line = lines.peek(++titles);
      if (line == null) {
        return null;
      }
      blanks += line.blankAbove();
    }
    if (attached && blanks > 0) {
      return null; // The first line ends this table, and is no title of the next.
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
    Verdict verdict = verdict(line, below, header, records, blanks > 0, titles > 0);
    return verdict == Verdict.RECORD ? null : new NextTable(line, titles, verdict);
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

  /** Blank rows prove nothing. The line must not fit the records, and show one more sign. */
  private static Verdict verdict(
      TypedLine line,
      List<TypedLine> below,
      Header header,
      Records records,
      boolean blanks,
      boolean titled) {
    int heads = line.wordsAboveValues(below).length + line.valueCount();
    if (records.count() == 0) {
      return Verdict.of(blanks && heads > 1, blanks && heads > 0);
    }
    long misfits = records.misfitsIn(line).count() + (line.valueCount() > 0 ? 1 : 0);
    if (misfits < 2 && records.shareAWordWith(line)) {
      return Verdict.RECORD;
    }
    boolean spaced = blanks && (!records.haveGaps() || titled || misfits > 1);
    boolean otherKinds =
        line.filledColumns()
            .anyMatch(
                at ->
                    (records.holdValues(at) && TypedLine.mostly(below, at, TypedLine::isWord))
                        || (records.holdWords(at)
                            && TypedLine.mostly(below, at, TypedLine::isValue)));
    boolean wider = line.span() > Math.max(records.span(), header.names().size());
    int[] unused =
        records
            .missingIn(line)
            .filter(at -> below.stream().allMatch(next -> next.isBlank(at)))
            .toArray();
    if (misfits == 0 && !wider && !(otherKinds && heads > 0)) {
      boolean unlike =
          IntStream.of(unused).anyMatch(records::holdWords) || (titled && !records.holdAnyValues());
      return Verdict.of(false, spaced && unlike && below.size() > 1 && records.count() > 1);
    }
    boolean sharesName =
        header.names().stream().anyMatch(name -> line.texts().contains(name.name()));
    long signs =
        Stream.of(
                heads > 0, otherKinds, wider || unused.length > 0, titled, sharesName, misfits > 1)
            .filter(sign -> sign)
            .count();
    return spaced
        ? Verdict.of(signs > 1, true)
        : Verdict.of(
            misfits > 0 && heads > 0 && otherKinds && (below.size() > 1 || misfits > 1),
            misfits > 1 && signs > 2);
  }
}
