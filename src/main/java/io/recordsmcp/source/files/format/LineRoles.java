package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells the lines at the top of a grid apart: titles, the header, units and data. */
final class LineRoles {
  private static final Pattern UNIT = Pattern.compile("[^\\d\\s]\\S{0,7}(?<!\\d)");
  private static final Pattern NO_VALUE =
      Pattern.compile("(?i)-+|\\?|#.*|n/?a|nan|null|none|tbd|unknown|无|未知");
  private static final Pattern REMARK = Pattern.compile("(?s)# (?!of ).*|.*[:：]");
  private static final Pattern WORD = Pattern.compile("\\p{L}[\\p{L}\\d_]*");
  private static final Pattern LOWER_CASE_WORD = Pattern.compile("[a-z][a-z\\d_]*");
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  private LineRoles() {}

  /** Nothing but short words, each above a column of values, where a record would have more. */
  static boolean isUnits(Line line, List<Line> below) {
    return line.filled().stream().allMatch(cell -> UNIT.matcher(cell.trimmed()).matches())
        && line.filled().stream().anyMatch(cell -> !NO_VALUE.matcher(cell.trimmed()).matches())
        && below.stream().allMatch(row -> row.filled().size() > line.filled().size())
        && IntStream.range(0, line.span())
            .filter(column -> !line.cell(column).isBlank())
            .allMatch(column -> holdsNumbers(below, column));
  }

  private static boolean holdsNumbers(List<Line> lines, int column) {
    List<Cell> cells = filled(lines, column);
    return !cells.isEmpty() && cells.stream().allMatch(Cell::isNumber);
  }

  /** Whether all above this line is a title, and what follows is as wide as a table under it. */
  static boolean headsTable(List<Line> sample, int index) {
    Line line = sample.get(index);
    List<Line> above = sample.subList(0, index);
    List<Line> below = sample.subList(index + 1, sample.size());
    boolean spaced = line.number() - sample.get(index - 1).number() > 1;
    boolean aboveValues = !below.isEmpty() && hasValues(below.get(0));
    if (!readsAsNames(line, below)
        || (mayBeNames(sample.get(0)) && !spaced && (!aboveValues || hasValues(line)))) {
      return false;
    }
    List<Line> titles =
        above.stream().filter(title -> !(isRemark(title) && (spaced || aboveValues))).toList();
    int widest = titles.stream().mapToInt(title -> title.filled().size()).max().orElse(0);
    return titles.stream().allMatch(title -> isTitle(title, line, spaced))
        && below.stream().filter(row -> row.cells().size() > widest).count() * 2 >= below.size();
  }

  /** The lower line of a header repeats the merged names, and names the columns under a group. */
  static boolean completes(Line lower, Line upper) {
    return lower.number() == upper.number() + 1
        && !hasValues(lower)
        && lower.filled().size() > upper.filled().size()
        && IntStream.range(0, upper.span())
            .anyMatch(
                column ->
                    !upper.cell(column).isBlank() && upper.cell(column).equals(lower.cell(column)));
  }

  private static boolean readsAsNames(Line line, List<Line> below) {
    List<Cell> cells = line.filled();
    List<Cell> values = values(line);
    boolean plausible =
        values.size() * 2 < cells.size()
            || countsUp(values)
            || values.stream().allMatch(cell -> isYear(cell) || cell.isDate());
    return cells.size() > 1
        && (values.isEmpty() || (plausible && !below.isEmpty() && !isData(line, below)));
  }

  /** Taking such a line for a title would drop a record too, so that needs more proof. */
  private static boolean mayBeNames(Line line) {
    List<Cell> cells = line.filled();
    Pattern name = cells.size() > 1 ? WORD : LOWER_CASE_WORD;
    return cells.stream().allMatch(cell -> name.matcher(cell.trimmed()).matches());
  }

  private static boolean hasValues(Line line) {
    return !values(line).isEmpty();
  }

  /** A comment, or a label with its value. */
  private static boolean isRemark(Line line) {
    List<Cell> cells = line.filled();
    return REMARK.matcher(cells.get(0).trimmed()).matches()
        && (cells.size() == 1 || !REMARK.matcher(cells.get(1).trimmed()).matches());
  }

  private static boolean isTitle(Line title, Line header, boolean spaced) {
    List<Cell> words = title.filled();
    int names = header.filled().size();
    boolean narrower = title.span() < header.span();
    if (words.size() * 2 <= names) {
      return narrower || names > 3;
    }
    return words.size() < names
        && narrower
        && (spaced || isRemark(title) || words.stream().anyMatch(Cell::isValue));
  }

  /** A line with numbers or dates like those below it, and no word above a column of them. */
  static boolean isData(Line line, List<Line> below) {
    if (countsUp(values(line))) {
      return false;
    }
    boolean anyAlike = false;
    for (int column = 0; column < line.span(); column++) {
      Cell cell = line.cell(column);
      List<Cell> under = filled(below, column);
      if (!cell.isBlank() && !cell.isValue() && mostly(under, Cell::isValue)) {
        return false;
      }
      if (isYear(cell)) {
        anyAlike |= mostly(under, LineRoles::isYear);
      } else {
        anyAlike |=
            (cell.isDate() && mostly(under, Cell::isDate))
                || (cell.isNumber() && mostly(under, Cell::isNumber));
      }
    }
    return anyAlike;
  }

  private static boolean isYear(Cell cell) {
    return YEAR.matcher(cell.trimmed()).matches();
  }

  private static List<Cell> filled(List<Line> lines, int column) {
    return lines.stream().map(line -> line.cell(column)).filter(cell -> !cell.isBlank()).toList();
  }

  private static boolean mostly(List<Cell> cells, Predicate<Cell> test) {
    return cells.stream().filter(test).count() * 2 > cells.size();
  }

  /** 1, 2, 3 across the top of a cross table. */
  private static boolean countsUp(List<Cell> values) {
    if (values.size() < 3
        || !values.stream().allMatch(cell -> cell.trimmed().matches("\\d{1,4}"))) {
      return false;
    }
    int[] numbers = values.stream().mapToInt(cell -> Integer.parseInt(cell.trimmed())).toArray();
    return IntStream.range(1, numbers.length).allMatch(at -> numbers[at] == numbers[0] + at);
  }

  private static List<Cell> values(Line line) {
    return line.filled().stream().filter(Cell::isValue).toList();
  }
}
