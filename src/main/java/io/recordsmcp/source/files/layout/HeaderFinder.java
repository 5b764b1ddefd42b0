package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Finds the header among the first lines of a table. */
final class HeaderFinder {
  static final int SAMPLE_LINES = 60;
  private static final int MOST_GROUP_ROWS = 4;
  private static final int MOST_SUBHEADINGS = 3;
  private static final int RECORDS_SEEN = 12;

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
  static Header at(TypedLine line) {
    return new Header(
        List.of(), List.of(line), line.row(), Groups.names(List.of(line), line::text), "");
  }

  private Header around(int index) {
    TypedLine line = sample.get(index);
    boolean groups = line.line().merges().stream().anyMatch(merge -> merge.width() > 1);
    if (!groups && Titles.isData(line, sample.subList(index + 1, sample.size()))) {
      return Header.none(
          sample.subList(0, index),
          line.row() - 1,
          "Row %1$d looks like data, not a header, and was read as data. Set header_row to %1$d or 0."
              .formatted(line.row()));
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
    String doubt = "";
    for (int last = end + MOST_SUBHEADINGS; isOpen(end) && end < last; end++) {
      TypedLine lower = sample.get(end);
      Evidence evidence = Subheadings.of(lower, sample.get(end - 1), below(end));
      if (!evidence.isClear()) {
        doubt = evidence.isDoubtful() ? doubtAbout(lower) : "";
        break;
      }
      names = labelled(names, lower);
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

  private static List<ColumnName> labelled(List<ColumnName> names, TypedLine line) {
    return IntStream.range(0, Math.max(names.size(), line.span()))
        .mapToObj(
            at -> (at < names.size() ? names.get(at) : ColumnName.NONE).labelled(line.text(at)))
        .toList();
  }

  private static String doubtAbout(TypedLine line) {
    return "Row %s may belong to the header, but counts as a record. Set skip_rows or keep_rows to [%d], or header_row, for this file."
        .formatted(line.named(), line.row());
  }
}
