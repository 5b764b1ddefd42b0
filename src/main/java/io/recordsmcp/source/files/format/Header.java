package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The line that names a grid's columns.
 *
 * @param line the number of its last line; data begins below that
 * @param names as written; empty where the grid has no header
 * @param isSet the configuration names it
 * @param doubt why this may be the wrong line, or empty
 */
record Header(long line, List<String> names, boolean isSet, String note, String doubt) {
  private static final int SAMPLE_LINES = 60;
  private static final int MOST_TITLE_LINES = 30;
  private static final int SAMPLE_CHARACTERS = 4_000_000;
  private static final Pattern UNIT = Pattern.compile("[^\\d\\s]\\S{0,7}(?<!\\d)");
  private static final Pattern NO_VALUE =
      Pattern.compile("(?i)-+|\\?|#.*|n/?a|nan|null|none|tbd|unknown|无|未知");
  private static final Pattern REMARK = Pattern.compile("(?s)# (?!of ).*|.*[:：]");

  static Header find(Line.Opener grid, OptionalInt setting) throws IOException {
    try (Line.Reader lines = grid.open()) {
      return setting.isPresent() ? at(setting.getAsInt(), lines) : detect(sample(lines));
    }
  }

  /** Exports that were pasted together repeat their header. */
  boolean isRepeatedBy(Line other) {
    for (int index = 0; index < names.size(); index++) {
      if (!names.get(index).equals(other.cell(index).trimmed())) {
        return false;
      }
    }
    return other.span() > 1 && other.span() <= names.size();
  }

  private static Header at(int number, Line.Reader lines) throws IOException {
    if (number == 0) {
      return new Header(0, List.of(), true, "", "");
    }
    for (Line line = lines.nextFilled(); line != null; line = lines.nextFilled()) {
      if (line.number() >= number) {
        FileLimit.COLUMNS.check(line.span());
        return new Header(line.number(), texts(line), true, "", "");
      }
    }
    throw new UnreadableFileException("it ends above row " + number + ". Correct header_row.");
  }

  private static List<Line> sample(Line.Reader lines) throws IOException {
    List<Line> sample = new ArrayList<>();
    long characters = 0;
    while (sample.size() < SAMPLE_LINES && characters < SAMPLE_CHARACTERS) {
      Line line = lines.nextFilled();
      if (line == null) {
        break;
      }
      FileLimit.COLUMNS.check(line.span());
      sample.add(line);
      characters += line.cells().stream().mapToLong(cell -> cell.text().length() + 1).sum();
    }
    return sample;
  }

  private static Header detect(List<Line> sample) throws UnreadableFileException {
    if (sample.isEmpty()) {
      throw new UnreadableFileException("it is empty.");
    }
    int index = 0;
    for (int later = 1; later < Math.min(sample.size(), MOST_TITLE_LINES); later++) {
      index = headsTable(sample, later) ? later : index;
    }
    Line line = sample.get(index);
    if (isData(line, sample.subList(index + 1, sample.size()))) {
      return new Header(
          line.number() - 1,
          List.of(),
          false,
          "",
          "Row %1$d looks like data, not a header, and was read as data. Set header_row to %1$d or 0."
              .formatted(line.number()));
    }
    List<String> names = index == 0 ? texts(line) : withMergedNames(line, sample.get(index - 1));
    String note =
        index == 0
            ? ""
            : "The header is row %d, below %s. ".formatted(line.number(), quoted(sample.get(0)));
    if (index + 2 < sample.size()
        && isUnits(sample.get(index + 1), sample.subList(index + 2, sample.size()))) {
      Line units = sample.get(index + 1);
      List<String> named =
          IntStream.range(0, Math.min(names.size(), units.span()))
              .filter(column -> !units.cell(column).isBlank())
              .mapToObj(
                  column ->
                      ColumnNames.tidy(names.get(column)) + " " + units.cell(column).trimmed())
              .toList();
      return new Header(
          units.number(),
          names,
          false,
          note
              + "Row %d holds units and is left out: %s."
                  .formatted(units.number(), Texts.list(named, 20)),
          "");
    }
    return new Header(line.number(), names, false, note.strip(), "");
  }

  private static String quoted(Line title) {
    return SqlText.literal(Texts.oneLine(title.filled().get(0).text(), 60));
  }

  /** Nothing but short words, each above a column of values, where a record would have more. */
  private static boolean isUnits(Line line, List<Line> below) {
    return line.filled().stream().allMatch(cell -> UNIT.matcher(cell.trimmed()).matches())
        && line.filled().stream().anyMatch(cell -> !NO_VALUE.matcher(cell.trimmed()).matches())
        && below.stream().allMatch(row -> row.filled().size() > line.filled().size())
        && IntStream.range(0, line.span())
            .filter(column -> !line.cell(column).isBlank())
            .allMatch(column -> holdsNumbers(below, column));
  }

  private static boolean holdsNumbers(List<Line> lines, int column) {
    List<Cell> cells =
        lines.stream().map(line -> line.cell(column)).filter(cell -> !cell.isBlank()).toList();
    return !cells.isEmpty() && cells.stream().allMatch(Cell::isNumber);
  }

  /** Whether all above this line is a title, and what follows is as wide as a table under it. */
  private static boolean headsTable(List<Line> sample, int index) {
    Line line = sample.get(index);
    List<Line> above = sample.subList(0, index);
    List<Line> below = sample.subList(index + 1, sample.size());
    if (line.filled().size() < 2
        || (line.filled().stream().anyMatch(Cell::isValue) && !isSeries(line))) {
      return false;
    }
    boolean spaced = line.number() - sample.get(index - 1).number() > 1;
    boolean aboveValues =
        !below.isEmpty() && below.get(0).filled().stream().anyMatch(Cell::isValue);
    List<Line> titles =
        above.stream().filter(title -> !(isRemark(title) && (spaced || aboveValues))).toList();
    int widest = titles.stream().mapToInt(title -> title.filled().size()).max().orElse(0);
    return titles.stream().allMatch(title -> isTitle(title, line, spaced))
        && below.stream().filter(row -> row.cells().size() > widest).count() * 2 >= below.size();
  }

  private static boolean isRemark(Line line) {
    return REMARK.matcher(line.filled().get(0).trimmed()).matches();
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

  /** A line with numbers or dates in it, and no word that stands above a column of them. */
  private static boolean isData(Line line, List<Line> below) {
    if (below.isEmpty() || line.filled().stream().noneMatch(Cell::isValue) || isSeries(line)) {
      return false;
    }
    return IntStream.range(0, line.span())
        .filter(column -> !line.cell(column).isBlank())
        .allMatch(
            column ->
                line.cell(column).isValue()
                    == (below.stream().filter(row -> row.cell(column).isValue()).count() * 2
                        >= below.stream().filter(row -> !row.cell(column).isBlank()).count()));
  }

  /** Years, days or 1, 2, 3 across the top of a cross table. */
  private static boolean isSeries(Line line) {
    List<Cell> values = line.filled().stream().filter(Cell::isValue).toList();
    if (values.size() < 2 || values.stream().allMatch(Cell::isDate)) {
      return values.size() > 2 || (values.size() == 2 && !line.cell(0).isValue());
    }
    if (!values.stream().allMatch(cell -> cell.trimmed().matches("\\d{1,4}"))) {
      return false;
    }
    int[] numbers = values.stream().mapToInt(cell -> Integer.parseInt(cell.trimmed())).toArray();
    return IntStream.of(numbers).allMatch(number -> number >= 1900 && number <= 2100)
        || (numbers.length > 2
            && IntStream.range(1, numbers.length).allMatch(at -> numbers[at] == numbers[0] + at));
  }

  /** In a header of two lines, a name that spans both stands in the upper one. */
  private static List<String> withMergedNames(Line line, Line above) {
    if (above.number() + 1 < line.number() || above.filled().size() < 2) {
      return texts(line);
    }
    return IntStream.range(0, Math.max(line.cells().size(), above.span()))
        .mapToObj(column -> (line.cell(column).isBlank() ? above : line).cell(column).trimmed())
        .toList();
  }

  private static List<String> texts(Line line) {
    return line.cells().stream().map(Cell::trimmed).toList();
  }
}
