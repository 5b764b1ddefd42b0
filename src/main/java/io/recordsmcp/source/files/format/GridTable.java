package io.recordsmcp.source.files.format;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.ColumnProfile;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.InferredType;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.ColumnName;
import io.recordsmcp.source.files.layout.FoundTable;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Layout;
import io.recordsmcp.source.files.layout.Line;
import io.recordsmcp.source.files.layout.PlainRows;
import io.recordsmcp.source.files.layout.Roles;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.WrittenText;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of the tables in a sheet or in delimited text, with a name and a type for each column. */
final class GridTable {
  static final String ROW = "_row";

  private final Grid grid;
  private final List<FoundTable<Profiles>> tables;
  private final FoundTable<Profiles> table;
  private final String textDoubt;
  private final ReadSettings settings;
  private final List<Column> columns = new ArrayList<>();
  private final List<Location> locations = new ArrayList<>();

  private record Location(int index, InferredType inferred) {}

  private GridTable(
      Grid grid,
      List<FoundTable<Profiles>> tables,
      int index,
      String textDoubt,
      ReadSettings settings) {
    this.grid = grid;
    this.textDoubt = textDoubt;
    this.tables = tables;
    this.table = tables.get(index);
    this.settings = settings;
  }

  /** The sheet's main table, and then its others. */
  static List<Part> parts(Part sheet, Grid grid, ReadSettings settings, Call call)
      throws IOException {
    List<String> titles =
        Layout.list(limited(grid), settings.layout(), settings.conventions().likelyMark(), call);
    return IntStream.range(0, Math.max(1, titles.size()))
        .mapToObj(index -> index == 0 ? sheet : sheet.further(index, titles.get(index)))
        .toList();
  }

  /**
   * Reads the whole grid.
   *
   * @param textDoubt why characters beyond ASCII may be wrong, or empty
   */
  static GridTable of(Grid grid, int index, String textDoubt, ReadSettings settings, Call call)
      throws IOException {
    List<FoundTable<Profiles>> tables =
        Layout.find(
            limited(grid),
            settings.layout(),
            settings.conventions().likelyMark(),
            names -> new Profiles(names, !textDoubt.isEmpty()),
            call);
    if (index < tables.size()) {
      return new GridTable(grid, tables, index, textDoubt, settings);
    }
    int headerRow = settings.layout().headerRow().orElse(0);
    if (settings.layout().range().isPresent()) {
      throw new UnreadableFileException("no table is in its range. Correct range or header_row.");
    }
    throw new UnreadableFileException(
        headerRow > 0
            ? "it ends above row " + headerRow + ". Correct header_row."
            : "it is empty.");
  }

  /** The number of the first record that has more cells than the header, or 0. */
  long firstOverlong() {
    return table.collected().firstOverlong();
  }

  /**
   * @param kind what the format says of the file
   */
  ParsedTable parsed(String kind, String doubt) {
    List<ColumnProfile> profiles = table.collected().columns();
    Conventions conventions = settings.conventions().provenBy(profiles);
    List<ColumnName> written = new ArrayList<>(table.names());
    written.addAll(Collections.nCopies(profiles.size() - written.size(), ColumnName.NONE));
    List<String> names = ColumnNames.of(written.stream().map(ColumnName::name).toList());
    for (int index = 0; index < profiles.size(); index++) {
      ColumnProfile profile = profiles.get(index);
      if (written.get(index).name().isEmpty() && profile.isEmpty()) {
        continue;
      }
      String name = names.get(index);
      InferredType inferred = profile.typing(conventions, SqlText.name(name));
      String garbled = table.collected().goesBeyondAscii(index, name) ? textDoubt : "";
      String ownDoubt =
          said(Stream.of(inferred.doubt(), table.columnDoubts().apply(index), garbled)).stream()
              .findFirst()
              .orElse("");
      String label = ColumnNames.tidy(written.get(index).label());
      columns.add(
          new Column(
              name,
              inferred.type(),
              profile.options(inferred.type()),
              inferred.note(),
              ownDoubt,
              label,
              false));
      locations.add(new Location(index, inferred));
    }
    String unnamed = unnamedDoubt();
    addTwins(ColumnNames.of(written.stream().map(ColumnName::shortName).toList()));
    if (columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(ROW))) {
      columns.add(new Column(ROW, Scalar.BIGINT, List.of(), "", "", "", true));
    }
    Line.Opener records = table.records();
    List<Location> places = List.copyOf(locations);
    return new ParsedTable(
        columns,
        table.count(),
        said(Stream.of(List.of(kind), table.notes(), List.of(otherTables())).flatMap(List::stream)),
        said(Stream.concat(table.doubts().stream(), Stream.of(unnamed, unlistedDoubt(), doubt))),
        omissions(),
        () -> new GridRows(records.open(), places),
        Optional.of(new SheetCells(limited(grid).lines(), table.roles(), textDoubt)),
        Optional.empty());
  }

  /** After {@link #parsed}. Empty unless its records end the file, and a cast reads each cell. */
  Optional<ParsedTable.Bulk> bulk(PlainCsv plain, Content.OfFile file) throws IOException {
    CellRange records = table.roles().unbrokenRecords().orElse(null);
    if (records == null || tables.size() > 1 || settings.layout().range().isPresent()) {
      return Optional.empty();
    }
    List<String> values = new ArrayList<>();
    for (Location location : locations) {
      Optional<String> value =
          location.inferred().cast().flatMap(cast -> plain.text(location.index()).map(cast));
      if (value.isEmpty()) {
        return Optional.empty();
      }
      values.add(value.get());
    }
    if (columns.size() > locations.size()) {
      values.add(ParsedTable.Bulk.NUMBER + " + " + (records.firstRow() - 1));
    }
    return plain.of(file, records, values);
  }

  /**
   * After {@link #parsed}, for the top of a file. Empty unless it is a plain rectangle, and settles
   * how each column is read.
   *
   * @param lastLine counts the file's lines
   */
  Optional<PlainTable> extended(
      ParsedTable top, PlainCsv plain, Content.OfFile file, long bytes, PlainTable.Counter lastLine)
      throws IOException {
    ParsedTable.Bulk bulk = bulk(plain, file).orElse(null);
    PlainRows rows = table.plain().orElse(null);
    if (bulk == null
        || rows == null
        || locations.size() != plain.width()
        || !top.doubts().isEmpty()
        || !top.omissions().isEmpty()) {
      return Optional.empty();
    }
    List<String> texts = new ArrayList<>();
    List<String> values = new ArrayList<>(bulk.values());
    List<String> conditions = new ArrayList<>();
    List<String> noSums = new ArrayList<>(List.of("count(*) > 0"));
    List<PlainRows.Column> seen = new ArrayList<>();
    boolean headerDiffers = false;
    for (int index = 0; index < locations.size(); index++) {
      Column column = columns.get(index);
      InferredType inferred = locations.get(index).inferred();
      Optional<UnaryOperator<String>> settled =
          table.collected().columns().get(index).settledAs(inferred);
      if (settled.isEmpty()
          || column.hidden()
          || !column.doubt().isEmpty()
          || locations.get(index).index() != index) {
        return Optional.empty();
      }
      String cell = "c" + index;
      boolean isNumber =
          column.type() == Scalar.BIGINT || column.type() instanceof DataType.Decimal;
      boolean holdsValues = column.type() != Scalar.VARCHAR && column.type() != Scalar.BOOLEAN;
      boolean freeText = column.type() == Scalar.VARCHAR && column.options().isEmpty();
      texts.add(
          (freeText ? plain.trimmed(index) : plain.text(index).orElseThrow()) + " AS " + cell);
      values.set(index, inferred.cast().orElseThrow().apply(cell));
      conditions.add("coalesce(%s, true)".formatted(settled.get().apply(cell)));
      seen.add(new PlainRows.Column(cell, holdsValues, column.options()));
      headerDiffers |= holdsValues && !Cell.written(column.name()).isValue();
      if (isNumber) {
        noSums.add(rows.holdsNoSum(index, "v" + index));
      }
    }
    String from =
        "(FROM (SELECT %s FROM %s) WHERE CASE WHEN %s AND %s THEN true ELSE error('A row is unlike the first') END)"
            .formatted(
                String.join(", ", texts),
                bulk.from(),
                String.join(" AND ", conditions),
                rows.isRecord(seen));
    long above = table.range().lastRow() - table.count();
    return !headerDiffers
        ? Optional.empty()
        : Optional.of(
            new PlainTable(
                top.with(Optional.of(new ParsedTable.Bulk(from, values, bytes))),
                String.join(" AND ", noSums),
                call -> lastLine.records(call).stream().map(last -> last - above).findFirst()));
  }

  private List<String> omissions() {
    List<String> clauses = new ArrayList<>(table.roles().omissions());
    settings
        .layout()
        .range()
        .ifPresent(range -> clauses.add("only " + table.range() + " is read, as range says"));
    List<String> others =
        tables.stream()
            .filter(other -> !other.range().equals(table.range()))
            .map(other -> other.roles().withTitles(other.range()).toString())
            .toList();
    if (!others.isEmpty()) {
      clauses.add(
          Texts.list(others, 4)
              + (others.size() == 1 ? " is read as another table" : " are read as other tables"));
    }
    return clauses;
  }

  /** Hidden columns, for statements that use a column's short name, or its text. */
  private void addTwins(List<String> shortNames) {
    for (int position = 0, shown = columns.size(); position < shown; position++) {
      Column column = columns.get(position);
      Location location = locations.get(position);
      boolean spelt =
          table.collected().columns().get(location.index()).losesSpelling(column.type());
      for (String name : List.of(column.name(), shortNames.get(location.index()))) {
        addTwin(name, location, "Same as " + SqlText.name(column.name()), column.doubt());
        if (spelt) {
          addTwin(
              WrittenText.nameFor(name),
              new Location(location.index(), ColumnProfile.text("")),
              "",
              "");
        }
      }
    }
  }

  private void addTwin(String name, Location location, String note, String doubt) {
    if (!name.equalsIgnoreCase(ObjectSchema.ID)
        && columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(name))) {
      columns.add(new Column(name, location.inferred().type(), List.of(), note, doubt, "", true));
      locations.add(location);
    }
  }

  private String otherTables() {
    List<String> others = new ArrayList<>();
    for (int index = 0; index < tables.size(); index++) {
      CellRange range = tables.get(index).range();
      if (!range.equals(table.range())) {
        String object = index == 0 ? "the main one" : "…" + Part.suffix(index);
        others.add("%s (%s)".formatted(range, isListed(range) ? object : "set range to read it"));
      }
    }
    return others.isEmpty()
        ? ""
        : "This table is %s. Other tables: %s.".formatted(table.range(), Texts.list(others, 10));
  }

  private String unlistedDoubt() {
    return tables.stream()
        .filter(other -> !isListed(other.range()) && other.count() > table.count())
        .map(
            other ->
                "A longer table at %s is left out. Read it in %s, or set range for this file."
                    .formatted(other.range(), Roles.CELLS))
        .findFirst()
        .orElse("");
  }

  private String unnamedDoubt() {
    long named = table.names().stream().filter(name -> !name.name().isEmpty()).count();
    return named == 0 || settings.layout().headerRow().isPresent() || named * 2 >= columns.size()
        ? ""
        : "Row %d names few of the columns, so it may be a title. Check in %s, or set header_row."
            .formatted(table.range().firstRow(), Roles.CELLS);
  }

  private static boolean isListed(CellRange range) {
    return range.firstRow() <= Layout.LAST_LISTED_ROW;
  }

  private static Grid limited(Grid grid) {
    Line.Step check =
        line -> {
          FileLimit.COLUMNS.check(line.span());
          return line;
        };
    return new Grid(grid.lines().through(() -> check), grid.declared(), grid.delimited());
  }

  private static List<String> said(Stream<String> sentences) {
    return sentences.filter(sentence -> !sentence.isEmpty()).toList();
  }

  private static final class GridRows implements ParsedTable.Rows {
    private final Line.Reader lines;
    private final List<Location> locations;
    private @Nullable Line line;

    GridRows(Line.Reader lines, List<Location> locations) {
      this.lines = lines;
      this.locations = locations;
    }

    @Override
    public boolean next() throws IOException {
      line = lines.nextFilled();
      return line != null;
    }

    @Override
    public @Nullable Object value(int column) {
      if (column == locations.size()) {
        return requireNonNull(line).number();
      }
      Location location = locations.get(column);
      return location.inferred().read(requireNonNull(line).cell(location.index()));
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
