package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.ColumnSurvey;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.Typing;
import io.recordsmcp.source.files.format.Table.Column;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the table in a sheet or in delimited text: its rows, and the type of each column. */
final class GridStudy {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt|合\\h*计|总\\h*计|汇总|合計|總計)\\h*[:：]?");
  private static final Pattern REMARK = Pattern.compile("(?s)[#*].*|.*[:：].*|\\S+ \\S+ \\S+ .*");

  private final Line.Opener grid;
  private final Header header;
  private final List<ColumnSurvey> surveys = new ArrayList<>();
  private final BitSet beyondAscii = new BitSet();
  private final List<String> notes = new ArrayList<>();
  private final List<String> doubts = new ArrayList<>();
  private long rowCount;
  private long lastLine;
  private long firstOverlong;

  private GridStudy(Line.Opener grid, Header header) {
    this.grid = grid;
    this.header = header;
    header.names().forEach(name -> surveys.add(new ColumnSurvey(name)));
  }

  static GridStudy of(Line.Opener grid, ReadSettings settings, Call call) throws IOException {
    GridStudy study = new GridStudy(grid, Header.find(grid, settings.headerRow()));
    study.seeAll(call);
    return study;
  }

  /** The number of the first line that has more cells than the header, or 0. */
  long firstOverlong() {
    return header.names().isEmpty() ? 0 : firstOverlong;
  }

  /**
   * @param kind what the format says of the file
   * @param textDoubt why characters beyond ASCII may be wrong, or empty
   */
  Table table(Conventions given, String kind, String textDoubt, String doubt) {
    Conventions conventions = given.provenBy(surveys);
    List<String> written = IntStream.range(0, surveys.size()).mapToObj(this::writtenName).toList();
    List<String> names = ColumnNames.of(written);
    List<Column> columns = new ArrayList<>();
    List<Place> places = new ArrayList<>();
    for (int index = 0; index < surveys.size(); index++) {
      if (written.get(index).isEmpty() && surveys.get(index).isEmpty()) {
        continue;
      }
      String name = names.get(index);
      Typing typing = surveys.get(index).typing(conventions, SqlText.name(name));
      boolean garbled = typing.doubt().isEmpty() && (beyondAscii.get(index) || !isAscii(name));
      columns.add(
          new Column(name, typing.type(), typing.note(), garbled ? textDoubt : typing.doubt()));
      places.add(new Place(index, typing));
    }
    return new Table(
        columns,
        rowCount,
        said(List.of(kind, header.note()), notes),
        said(List.of(header.doubt(), doubt), doubts),
        () -> new GridRows(grid.open(), header, places));
  }

  private void seeAll(Call call) throws IOException {
    lastLine = header.line();
    try (Line.Reader lines = grid.open()) {
      Line line = nextData(lines, header);
      while (line != null) {
        Line following = nextData(lines, header);
        if (following != null || !isFooter(line)) {
          see(line);
        }
        if (rowCount % 1_024 == 0) {
          call.checkActive();
        }
        line = following;
      }
    }
  }

  private void see(Line line) throws UnreadableFileException {
    rowCount++;
    lastLine = line.number();
    int span = line.span();
    if (span > header.names().size() && firstOverlong == 0) {
      firstOverlong = line.number();
    }
    FileLimit.COLUMNS.check(span);
    while (surveys.size() < span) {
      surveys.add(new ColumnSurvey(""));
    }
    for (int index = 0; index < span; index++) {
      Cell cell = line.cell(index);
      surveys.get(index).see(cell, line.number());
      if (!beyondAscii.get(index) && !isAscii(cell.text())) {
        beyondAscii.set(index);
      }
    }
  }

  /** A last line of totals would double every sum, and a closing remark would count as a record. */
  private boolean isFooter(Line line) {
    List<Cell> filled = line.filled();
    String first = filled.get(0).trimmed();
    String named =
        "Row %d (%s)".formatted(line.number(), SqlText.literal(Texts.oneLine(first, 60)));
    if (TOTAL.matcher(first).matches() && filled.stream().anyMatch(Cell::isNumber)) {
      if (IntStream.range(0, surveys.size())
          .anyMatch(at -> surveys.get(at).addsUpTo(line.cell(at)))) {
        notes.add(named + " holds the totals and is left out.");
        return true;
      }
      doubts.add(named + " may hold totals, but they do not add up, so it counts as a record.");
      return false;
    }
    boolean remark =
        filled.size() == 1
            && surveys.size() > 1
            && line.number() > lastLine + 1
            && !filled.get(0).isValue()
            && REMARK.matcher(first).matches();
    if (remark) {
      notes.add(named + " is a closing remark and is left out.");
    }
    return remark;
  }

  private String writtenName(int index) {
    return index < header.names().size() ? header.names().get(index) : "";
  }

  private static @Nullable Line nextData(Line.Reader lines, Header header) throws IOException {
    Line line = lines.nextFilled();
    while (line != null && (line.number() <= header.line() || header.isRepeatedBy(line))) {
      line = lines.nextFilled();
    }
    return line;
  }

  private static boolean isAscii(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) > 0x7f) {
        return false;
      }
    }
    return true;
  }

  private static List<String> said(List<String> first, List<String> then) {
    List<String> all = new ArrayList<>(first);
    all.addAll(then);
    all.removeIf(String::isEmpty);
    return all;
  }

  private record Place(int index, Typing typing) {}

  private static final class GridRows implements Table.Rows {
    private final Line.Reader lines;
    private final Header header;
    private final List<Place> places;
    private @Nullable Line line;

    GridRows(Line.Reader lines, Header header, List<Place> places) {
      this.lines = lines;
      this.header = header;
      this.places = places;
    }

    @Override
    public boolean next() throws IOException {
      line = nextData(lines, header);
      return line != null;
    }

    @Override
    public @Nullable Object value(int column) {
      Place place = places.get(column);
      return line == null ? null : place.typing().read(line.cell(place.index()));
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
