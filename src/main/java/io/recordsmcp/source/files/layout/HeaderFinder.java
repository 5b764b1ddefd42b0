package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the header among the first lines of a table. */
final class HeaderFinder {
  static final int SAMPLE_LINES = 60;
  private static final int MOST_GROUP_ROWS = 4;
  private static final int MOST_SUBHEADINGS = 3;
  private static final int RECORDS_SEEN = 12;
  private static final Pattern NAMES_VALUES =
      Pattern.compile("(?iu)val|wert|result|answer|detail|content|значение|值|内容|结果");

  private final List<TypedLine> sample;
  private final LayoutSettings settings;

  private HeaderFinder(List<TypedLine> sample, LayoutSettings settings) {
    this.sample = sample;
    this.settings = settings;
  }

  /**
   * @param index the line of the sample that names most columns, or is the first record
   */
  static Header around(int index, List<TypedLine> sample, LayoutSettings settings) {
    return new HeaderFinder(sample, settings).around(index);
  }

  /** This one line, whatever it holds. */
  static Header at(TypedLine line, List<TypedLine> titles, String doubt) {
    return new Header(
        titles, List.of(line), line.row(), Groups.names(List.of(line), line::text), doubt);
  }

  private Header around(int index) {
    TypedLine line = sample.get(index);
    boolean groups = line.line().merges().stream().anyMatch(merge -> merge.width() > 1);
    if (!groups && Titles.isData(line, sample.subList(index + 1, sample.size()))) {
      return Header.none(
          sample.subList(0, index),
          line.row() - 1,
          "Row %1$d looks like data, not a header, and was read as data. Check in %2$s, or set header_row to %1$d or 0."
              .formatted(line.row(), Roles.CELLS));
    }
    int top = index;
    while (top > 0
        && index - top < MOST_GROUP_ROWS
        && Groups.labels(sample.get(top - 1), sample.get(top))) {
      top--;
    }
    int end = index + 1;
    while (isOpen(end)
        && end - index < MOST_GROUP_ROWS
        && Groups.completes(sample.get(end), sample.get(end - 1), below(end))) {
      end++;
    }
    List<ColumnName> names = Groups.names(sample.subList(top, end), shortNames(index, end));
    if (end - top == 1) {
      names =
          Groups.names(List.of(line), shortNames(index, end)).stream()
              .map(
                  name ->
                      name.name().isEmpty()
                          ? new ColumnName(name.shortName(), "", name.shortName())
                          : name)
              .toList();
    }
    String doubt = isPair(index) ? doubtAboutPair(line) : "";
    for (int last = end + MOST_SUBHEADINGS; isOpen(end) && end < last; end++) {
      TypedLine lower = sample.get(end);
      Subheadings.Kind kind = Subheadings.of(lower, sample.get(end - 1), below(end));
      if (kind != Subheadings.Kind.LABELS
          && end - top == 1
          && top > 0
          && endsNotes(line, lower, below(end))) {
        if (kind == Subheadings.Kind.NAMES) {
          return at(lower, sample.subList(0, end), "");
        }
        if (top > 1 || line.texts().stream().anyMatch(text -> text.contains(" "))) {
          return at(
              lower,
              sample.subList(0, end),
              "Row %s is read as the header, but may be a record. Check in %s, or set header_row."
                  .formatted(lower.named(), Roles.CELLS));
        }
        kind = Subheadings.Kind.DOUBTFUL;
      }
      if (kind == Subheadings.Kind.RECORD || kind == Subheadings.Kind.DOUBTFUL) {
        doubt =
            kind == Subheadings.Kind.DOUBTFUL && !namesKeysAndValues(line)
                ? doubtAbout(lower)
                : doubt;
        break;
      }
      names = labelled(names, lower, kind == Subheadings.Kind.NAMES && end - top == 1);
    }
    return new Header(
        sample.subList(0, top), sample.subList(top, end), sample.get(end - 1).row(), names, doubt);
  }

  /** The names of the fullest row. One that spans two rows stands in the upper. */
  private IntFunction<String> shortNames(int index, int end) {
    boolean lower =
        end > index + 1
            && sample.get(index + 1).valueCount() == 0
            && sample.get(index + 1).filled() > sample.get(index).filled()
            && Groups.sharesName(sample.get(index), sample.get(index + 1));
    int fullest = lower ? index + 1 : index;
    TypedLine line = sample.get(fullest);
    boolean touches = fullest > 0 && line.blankAbove() == 0 && sample.get(fullest - 1).filled() > 1;
    return column ->
        (touches && line.isBlank(column) ? sample.get(fullest - 1) : line).text(column);
  }

  private boolean isOpen(int index) {
    return index < sample.size()
        && !settings.keeps(sample.get(index).row())
        && !settings.skips(sample.get(index).row());
  }

  /** The records under a line, up to what may be the header of another table. */
  private List<TypedLine> below(int index) {
    return sample.stream()
        .skip(index + 1L)
        .limit(RECORDS_SEEN)
        .takeWhile(line -> line.blankAbove() == 0 || line.valueCount() > 0 || line.filled() == 1)
        .toList();
  }

  /**
   * Two columns whose right one holds values of several kinds may be keys and values, with no
   * header.
   */
  private boolean isPair(int index) {
    TypedLine line = sample.get(index);
    List<TypedLine> below = below(index);
    int value = line.span() - 1;
    if (line.filled() != 2
        || sample.size() == SAMPLE_LINES
        || namesKeysAndValues(line)
        || below.stream().anyMatch(row -> row.span() > line.span() || !row.isWord(line.first()))) {
      return false;
    }
    long kinds =
        below.stream()
            .filter(row -> row.isValue(value))
            .map(row -> row.kind(value))
            .distinct()
            .count();
    long words =
        below.stream()
            .filter(row -> row.isWord(value))
            .map(row -> row.text(value))
            .distinct()
            .count();
    return kinds > 1
        || (kinds > 0
            && words > 0
            && (words + (words > 1 ? 1 : 0)) * 2 >= below.size()
            && below.size() > 2);
  }

  /** Whether a line of prose touches the titles above it, and better names stand below it. */
  private static boolean endsNotes(TypedLine line, TypedLine lower, List<TypedLine> below) {
    return line.blankAbove() == 0
        && lower.valueCount() == 0
        && lower.filled() >= Math.max(3, line.filled())
        && !Subheadings.hasCapitals(line)
        && Subheadings.hasCapitals(lower)
        && Set.copyOf(lower.texts()).size() == lower.filled()
        && lower.wordsAboveValues(below).length > 0
        && !lower.recursIn(below, lower.wordsAboveValues(below));
  }

  private static boolean namesKeysAndValues(TypedLine line) {
    return line.filled() == 2 && NAMES_VALUES.matcher(line.text(line.span() - 1)).find();
  }

  /**
   * @param alsoNames a statement may use them in place of the names
   */
  private static List<ColumnName> labelled(
      List<ColumnName> names, TypedLine line, boolean alsoNames) {
    return IntStream.range(0, Math.max(names.size(), line.span()))
        .mapToObj(
            at ->
                (at < names.size() ? names.get(at) : ColumnName.NONE)
                    .labelled(line.text(at), alsoNames))
        .toList();
  }

  private static String doubtAbout(TypedLine line) {
    return "Row %s may belong to the header, but counts as a record. %s"
        .formatted(line.named(), Roles.advice(String.valueOf(line.row())));
  }

  private static String doubtAboutPair(TypedLine line) {
    return "Row %s is read as the header, but may be the first of a list of keys and values. Check in %s, or set header_row to %d or 0."
        .formatted(line.named(), Roles.CELLS, line.row());
  }
}
