package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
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
      index = LineRoles.headsTable(sample, later) ? later : index;
    }
    if (index + 1 < sample.size()
        && LineRoles.completes(sample.get(index + 1), sample.get(index))) {
      index++;
    }
    Line line = sample.get(index);
    if (LineRoles.isData(line, sample.subList(index + 1, sample.size()))) {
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
        && LineRoles.isUnits(sample.get(index + 1), sample.subList(index + 2, sample.size()))) {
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
