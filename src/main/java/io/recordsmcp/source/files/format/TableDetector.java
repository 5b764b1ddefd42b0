package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.ColumnProfile;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.InferredType;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the table in a sheet or in delimited text: its rows, and the type of each column. */
final class TableDetector {
  private final Line.Opener grid;
  private final Header header;
  private final List<ColumnProfile> surveys = new ArrayList<>();
  private final BitSet beyondAscii = new BitSet();
  private final List<String> notes = new ArrayList<>();
  private final List<String> doubts = new ArrayList<>();
  private long rowCount;
  private long firstOverlong;
  private boolean anySubtotal;

  private TableDetector(Line.Opener grid, Header header) {
    this.grid = grid;
    this.header = header;
    header.names().forEach(name -> surveys.add(new ColumnProfile(name)));
  }

  static TableDetector of(Line.Opener grid, ReadSettings settings, Call call) throws IOException {
    TableDetector detector = new TableDetector(grid, Header.find(grid, settings.headerRow()));
    detector.seeAll(call);
    return detector;
  }

  /** The number of the first line that has more cells than the header, or 0. */
  long firstOverlong() {
    return header.names().isEmpty() ? 0 : firstOverlong;
  }

  /**
   * @param kind what the format says of the file
   * @param textDoubt why characters beyond ASCII may be wrong, or empty
   */
  ParsedTable table(Conventions given, String kind, String textDoubt, String doubt) {
    Conventions conventions = given.provenBy(surveys);
    List<String> written = IntStream.range(0, surveys.size()).mapToObj(this::writtenName).toList();
    List<String> names = ColumnNames.of(written);
    List<Column> columns = new ArrayList<>();
    List<Location> locations = new ArrayList<>();
    for (int index = 0; index < surveys.size(); index++) {
      if (written.get(index).isEmpty() && surveys.get(index).isEmpty()) {
        continue;
      }
      String name = names.get(index);
      InferredType inferred = surveys.get(index).typing(conventions, SqlText.name(name));
      boolean garbled = inferred.doubt().isEmpty() && (beyondAscii.get(index) || !isAscii(name));
      columns.add(
          new Column(
              name,
              inferred.type(),
              surveys.get(index).options(inferred.type()),
              inferred.note(),
              garbled ? textDoubt : inferred.doubt()));
      locations.add(new Location(index, inferred));
    }
    return new ParsedTable(
        columns,
        rowCount,
        said(List.of(kind, header.note()), notes),
        said(List.of(header.doubt(), unnamedDoubt(columns.size()), doubt), doubts),
        () -> new GridRows(grid.open(), header, locations));
  }

  private void seeAll(Call call) throws IOException {
    Deque<Line> tail = new ArrayDeque<>();
    try (Line.Reader lines = grid.open()) {
      for (Line line = nextData(lines, header); line != null; line = nextData(lines, header)) {
        FileLimit.COLUMNS.check(line.span());
        tail.add(line);
        if (tail.size() > Footer.MOST_LINES) {
          see(tail.remove());
        }
        if (rowCount % 256 == 0) {
          call.checkActive();
        }
      }
    }
    seeEnd(List.copyOf(tail));
  }

  private void seeEnd(List<Line> tail) {
    int end = Footer.startOfRemarks(tail, surveys.size());
    if (end == 0) {
      return;
    }
    tail.subList(0, end - 1).forEach(this::see);
    Line last = tail.get(end - 1);
    if (!Footer.isTotal(last)) {
      see(last);
    } else if (IntStream.range(0, surveys.size())
        .anyMatch(at -> surveys.get(at).addsUpTo(last.cell(at)))) {
      notes.add(Footer.named(last) + " holds the totals and is left out.");
    } else {
      doubts.add(
          Footer.named(last)
              + " may hold totals, but they do not add up, so it counts as a record.");
      see(last);
    }
    if (end < tail.size()) {
      notes.add(Footer.named(tail.get(end)) + " begins closing remarks, which are left out.");
    }
  }

  private void see(Line line) {
    rowCount++;
    if (!anySubtotal && Footer.isSubtotal(line)) {
      anySubtotal = true;
      doubts.add(
          Footer.named(line)
              + " holds subtotals, and counts as a record. Leave such rows out of sums.");
    }
    int span = line.span();
    if (span > header.names().size() && firstOverlong == 0) {
      firstOverlong = line.number();
    }
    while (surveys.size() < span) {
      surveys.add(new ColumnProfile(""));
    }
    for (int index = 0; index < span; index++) {
      Cell cell = line.cell(index);
      surveys.get(index).see(cell, line.number());
      if (!beyondAscii.get(index) && !isAscii(cell.text())) {
        beyondAscii.set(index);
      }
    }
  }

  private String unnamedDoubt(int columnCount) {
    long named = header.names().stream().filter(name -> !name.isEmpty()).count();
    return named == 0 || header.isSet() || named * 2 >= columnCount
        ? ""
        : "Row %d names few of the columns, so it may be a title. Set header_row."
            .formatted(header.line());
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

  private record Location(int index, InferredType inferred) {}

  private static final class GridRows implements ParsedTable.Rows {
    private final Line.Reader lines;
    private final Header header;
    private final List<Location> locations;
    private @Nullable Line line;

    GridRows(Line.Reader lines, Header header, List<Location> locations) {
      this.lines = lines;
      this.header = header;
      this.locations = locations;
    }

    @Override
    public boolean next() throws IOException {
      line = nextData(lines, header);
      return line != null;
    }

    @Override
    public @Nullable Object value(int column) {
      Location location = locations.get(column);
      return line == null ? null : location.inferred().read(line.cell(location.index()));
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
