package io.recordsmcp.source.files.layout;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.DecimalMark;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tables of a grid in one reading, with bounded memory.
 *
 * <p>The grid is cut into strips ({@link SideBySide}), and each strip into tables ({@link
 * NextTable}). A table has a {@link Header} and a {@link Body}. Every row of the body is a record,
 * unless another {@link Role} is proved. A row that only looks like a total or a remark stays, with
 * a doubt.
 */
public final class Layout<C extends Consumer<Line>> {
  /**
   * Tables that begin below this row are not objects, so that listing need not read whole files.
   */
  public static final int LAST_LISTED_ROW = 2_000;

  private static final int MOST_TABLES = 50;
  private static final int MOST_COUNTED_RECORDS = 200;
  private static final int MOST_LINES_OF_A_PREAMBLE = 20;
  private static final double FIRST_COMES_FIRST = 1.4;

  private final Grid grid;
  private final LayoutSettings settings;
  private final Function<List<ColumnName>, C> collectors;
  private final Call call;
  private final List<Ranked<C>> found = new ArrayList<>();

  private record Ranked<C>(FoundTable<C> table, double weight) {}

  private Layout(
      Grid grid, LayoutSettings settings, Function<List<ColumnName>, C> collectors, Call call) {
    this.grid = grid;
    this.settings = settings;
    this.collectors = collectors;
    this.call = call;
  }

  /**
   * The main table, and then the others by their place. Empty if the grid is.
   *
   * @param mark how numbers are likely written, where they do not show it
   * @param collectors gives what is to see each record of a table with these names
   */
  public static <C extends Consumer<Line>> List<FoundTable<C>> find(
      Grid grid,
      LayoutSettings settings,
      DecimalMark mark,
      Function<List<ColumnName>, C> collectors,
      Call call)
      throws IOException {
    return new Layout<>(grid, settings, collectors, call).find(mark);
  }

  /**
   * The titles of the tables that are objects, in the order of {@link #find}. It reads only the
   * top.
   */
  public static List<String> list(Grid grid, LayoutSettings settings, DecimalMark mark, Call call)
      throws IOException {
    Line.Opener top =
        grid.lines()
            .through(
                () -> line -> line.number() > LAST_LISTED_ROW + Lookahead.MOST_LINES ? null : line);
    return Layout.<Consumer<Line>>find(
            new Grid(top, grid.declared(), grid.delimited()),
            settings,
            mark,
            names -> line -> {},
            call)
        .stream()
        .filter(table -> table.range().firstRow() <= LAST_LISTED_ROW)
        .map(FoundTable::title)
        .toList();
  }

  private List<FoundTable<C>> find(DecimalMark likely) throws IOException {
    Line.Opener whole =
        settings.range().map(range -> within(grid.lines(), range)).orElse(grid.lines());
    List<TypedLine> sample;
    try (Lookahead lines = new Lookahead(whole, likely)) {
      sample = lines.sample(Lookahead.MOST_LINES);
    }
    DecimalMark mark =
        DecimalMark.shownBy(sample.stream().flatMap(line -> line.line().cells().stream()))
            .orElse(likely);
    List<CellRange> strips =
        settings.range().isPresent() ? List.of() : SideBySide.strips(sample, grid.declared());
    if (strips.size() < 2) {
      readStrip(whole, new CellRange(1, 0, Long.MAX_VALUE, Integer.MAX_VALUE - 1), mark);
    } else {
      for (CellRange strip : strips) {
        readStrip(within(whole, strip), strip, mark);
      }
    }
    Comparator<Ranked<C>> byPlace =
        Comparator.comparingLong(ranked -> ranked.table().range().firstRow());
    Optional<Ranked<C>> main = found.stream().max(Comparator.comparingDouble(Ranked::weight));
    found.sort(byPlace);
    main.ifPresent(found::remove);
    return Stream.concat(main.stream(), found.stream()).map(Ranked::table).toList();
  }

  private void readStrip(Line.Opener unmerged, CellRange strip, DecimalMark mark)
      throws IOException {
    MergedCells merged;
    try (Lookahead lines = new Lookahead(unmerged, mark)) {
      merged = new MergedCells(grid.delimited() ? List.of() : lines.sample(Lookahead.MOST_LINES));
    }
    Line.Opener opener = grid.delimited() ? unmerged : unmerged.through(merged::step);
    List<CellRange> declared =
        grid.declared().stream().filter(range -> strip.hasColumn(range.firstColumn())).toList();
    try (Lookahead lines = new Lookahead(opener, mark)) {
      TableCursor cursor = new TableCursor(lines, settings, declared);
      for (Header header = cursor.nextHeader(); header != null; header = cursor.nextHeader()) {
        C collected = collectors.apply(header.names());
        Body body = new Body(header, settings, grid.delimited(), collected);
        cursor.readBody(header, body, found.size() < MOST_TABLES, call);
        found.add(
            new Ranked<>(table(header, body, collected, merged, opener), weight(header, body)));
      }
    }
  }

  private FoundTable<C> table(
      Header header, Body body, C collected, MergedCells merged, Line.Opener lines) {
    int firstColumn = header.lines().stream().mapToInt(TypedLine::first).min().orElse(0);
    int span = Math.max(1, Math.max(header.names().size(), body.records().span()));
    List<TypedLine> titles = header.titles();
    Roles roles = body.roles();
    long last = body.lastRow();
    return new FoundTable<>(
        titles.isEmpty() ? "" : Texts.oneLine(titles.get(0).text(titles.get(0).first()), 60),
        header.names(),
        new CellRange(header.firstRow(), firstColumn, last, span - 1),
        body.count(),
        collected,
        said(header.note(), body.roles().notes()),
        said(header.doubt(), body.roles().doubts()),
        merged::doubt,
        roles,
        body.plainRows(),
        lines.through(() -> line -> record(line, last, roles)));
  }

  /** Blank unless it is a record. */
  private static @Nullable Line record(Line line, long last, Roles roles) {
    if (line.number() > last) {
      return null;
    }
    return roles.isRecord(line.number()) ? line : new Line(line.number(), List.of());
  }

  /** The main table has the most cells. A few lines of labels and values are a preamble. */
  private double weight(Header header, Body body) {
    if (found.isEmpty() && settings.headerRow().isPresent()) {
      return Double.MAX_VALUE;
    }
    if (header.firstRow() > LAST_LISTED_ROW) {
      return 0;
    }
    long width = header.names().stream().filter(name -> !name.name().isEmpty()).count();
    boolean preamble =
        body.count() <= MOST_LINES_OF_A_PREAMBLE
            && (width == 0
                || (width <= 2 && !body.records().holdAnyValues())
                || (body.count() == 1 && found.isEmpty()));
    double cells =
        Math.min(body.count(), MOST_COUNTED_RECORDS)
            * (double) (width == 0 ? body.records().span() : width);
    return cells * (preamble ? 0.1 : 1) * (found.isEmpty() ? FIRST_COMES_FIRST : 1);
  }

  private static Line.Opener within(Line.Opener lines, CellRange range) {
    return lines.through(() -> line -> line.within(range));
  }

  private static List<String> said(String first, List<String> then) {
    return Stream.concat(Stream.of(first), then.stream()).filter(text -> !text.isEmpty()).toList();
  }
}
