package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells the titles at the top of a table from the row that names its columns. */
final class Titles {
  private static final int MOST_LINES = 30;
  private static final int MOST_TITLES_OF_A_FORM = 3;
  private static final Pattern REMARK = Pattern.compile("(?s)# (?!of ).*|```.*|.*[:：]");
  private static final Pattern WORD = Pattern.compile("\\p{L}[\\p{L}\\d_]*");
  private static final Pattern LOWER_CASE_WORD = Pattern.compile("[a-z][a-z\\d_]*");

  private Titles() {}

  /** How many of a sample's lines are titles. */
  static int count(List<TypedLine> sample) {
    int count = 0;
    for (int later = 1; later < Math.min(sample.size(), MOST_LINES); later++) {
      count = headsTable(sample, later) ? later : count;
    }
    // Above one column, or above records with no header, only its mark shows a title.
    while (count + 1 < sample.size() && isMarked(sample.get(count))) {
      count++;
    }
    return count;
  }

  /** Where a narrow table of its own begins among the titles, with a blank row below it. */
  static OptionalInt tableAmong(List<TypedLine> sample, int titles) {
    return IntStream.range(0, titles - 1)
        .filter(
            index -> {
              TypedLine names = sample.get(index);
              TypedLine record = sample.get(index + 1);
              return names.filled() > 1
                  && names.valueCount() == 0
                  && record.filled() > 1
                  && record.blankAbove() == 0
                  && names.wordsAboveValues(List.of(record)).length > 0
                  && Stream.of(names, record)
                      .noneMatch(line -> Labels.isNote(line.text(line.first())) || isRemark(line))
                  && sample.subList(index + 2, titles + 1).stream()
                      .anyMatch(line -> line.blankAbove() > 0);
            })
        .findFirst();
  }

  /** A line with numbers or dates like those below it, and no word above a column of them. */
  static boolean isData(TypedLine line, List<TypedLine> below) {
    return !countsUp(line)
        && line.wordsAboveValues(below).length == 0
        && line.filledColumns()
            .filter(line::isValue)
            .anyMatch(
                column ->
                    TypedLine.mostly(
                        below,
                        column,
                        (other, at) ->
                            line.isYear(at) ? other.isYear(at) : other.kind(at) == line.kind(at)));
  }

  /** Whether its only values are such as stand across the top of a cross table. */
  static boolean hasOnlyPeriods(TypedLine line) {
    return countsUp(line)
        || line.filledColumns()
            .allMatch(at -> line.kind(at) != TypedLine.Kind.NUMBER || line.isYear(at));
  }

  /** Whether all above this line is a title, and what follows is as wide as a table under it. */
  private static boolean headsTable(List<TypedLine> sample, int index) {
    TypedLine line = sample.get(index);
    List<TypedLine> below = sample.subList(index + 1, sample.size());
    boolean spaced = line.blankAbove() > 0;
    boolean aboveValues = !below.isEmpty() && below.get(0).valueCount() > 0;
    // A section's heading or a row of units may stand between a header and its records.
    boolean nearValues =
        aboveValues
            || line.wordsAboveValues(below.subList(0, Math.min(4, below.size()))).length > 0;
    if (!readsAsNames(line, below)
        || (mayBeNames(sample.get(0))
            && !spaced
            && !((aboveValues || (nearValues && sample.get(0).filled() == 1))
                && line.valueCount() == 0))) {
      return false;
    }
    List<TypedLine> titles =
        sample.subList(0, index).stream()
            .filter(title -> !(isRemark(title) && (spaced || nearValues)))
            .toList();
    List<TypedLine> rows =
        below.stream()
            .filter(
                row ->
                    !Labels.isComment(row.text(row.first()))
                        && !Labels.isNote(row.text(row.first())))
            .toList();
    int widest = titles.stream().mapToInt(TypedLine::filled).max().orElse(0);
    // A form's rows may be blank but for their numbers.
    boolean headsForm =
        index <= MOST_TITLES_OF_A_FORM
            && widest == 1
            && line.filled() > 2
            && line.valueCount() == 0
            && (spaced || line.wordsAboveValues(rows).length > 0);
    return titles.stream().allMatch(title -> isTitle(title, line))
        && (headsForm
            || rows.stream().filter(row -> row.line().cells().size() > widest).count() * 2
                >= rows.size());
  }

  private static boolean readsAsNames(TypedLine line, List<TypedLine> below) {
    boolean plausible = line.valueCount() * 2 < line.filled() || hasOnlyPeriods(line);
    return line.filled() > 1
        && !isMarked(line)
        && (line.valueCount() == 0 || (plausible && !below.isEmpty() && !isData(line, below)));
  }

  /** Taking such a line for a title would drop a record too, so that needs more proof. */
  private static boolean mayBeNames(TypedLine line) {
    return line.texts().stream()
        .allMatch((line.filled() > 1 ? WORD : LOWER_CASE_WORD).asMatchPredicate());
  }

  private static boolean isMarked(TypedLine line) {
    String text = line.text(line.first());
    return line.filled() == 1
        && (Labels.isFence(text) || (text.startsWith("# ") && Labels.isComment(text)));
  }

  /** A comment, or a label with its value. */
  private static boolean isRemark(TypedLine line) {
    List<String> texts = line.texts();
    return REMARK.matcher(texts.get(0)).matches()
        && (texts.size() == 1 || !REMARK.matcher(texts.get(1)).matches());
  }

  private static boolean isTitle(TypedLine title, TypedLine header) {
    boolean narrower = title.span() < header.span();
    if (title.filled() * 2 <= header.filled()) {
      return narrower || header.filled() > 3 || Labels.isNote(title.text(title.first()));
    }
    boolean notes =
        title.texts().stream()
            .allMatch(text -> Labels.isNote(text) && !REMARK.matcher(text).matches());
    return notes
        || (title.filled() < header.filled()
            && narrower
            && (header.blankAbove() > 0 || isRemark(title) || title.valueCount() > 0));
  }

  /** 1, 2, 3 across the top of a cross table. */
  private static boolean countsUp(TypedLine line) {
    List<String> values = line.filledColumns().filter(line::isValue).mapToObj(line::text).toList();
    return values.size() > 2
        && values.stream().allMatch(text -> text.matches("\\d{1,4}"))
        && IntStream.range(1, values.size())
            .allMatch(
                at -> Integer.parseInt(values.get(at)) == Integer.parseInt(values.get(0)) + at);
  }
}
