package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Line;
import io.recordsmcp.source.files.layout.Role;
import io.recordsmcp.source.files.layout.Roles;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A sheet as it stands: every row down to the last that holds anything, with its role in one table.
 *
 * @param textDoubt why characters beyond ASCII may be wrong, or empty
 */
record SheetCells(Line.Opener lines, Roles roles, String textDoubt) implements ParsedTable.Cells {
  private static final int BEFORE_CELLS = 2;

  @Override
  public ParsedTable analyze(Call call) throws IOException {
    long rows = 0;
    int width = 0;
    try (Line.Reader reader = lines.open()) {
      for (Line line = reader.nextFilled(); line != null; line = reader.nextFilled()) {
        call.checkActive();
        rows = line.number();
        width = Math.max(width, line.span());
      }
    }
    List<String> roleNames = Stream.of(Role.values()).map(SheetCells::name).toList();
    List<Column> columns = new ArrayList<>();
    columns.add(new Column(GridTable.ROW, Scalar.BIGINT, List.of(), "", ""));
    columns.add(new Column("_role", Scalar.VARCHAR, roleNames, "", ""));
    for (int column = 0; column < width; column++) {
      columns.add(new Column(CellRange.letters(column), Scalar.VARCHAR, List.of(), "", textDoubt));
    }
    return new ParsedTable(
        columns,
        rows,
        List.of("The sheet as it stands, with each cell as text."),
        List.of(),
        () -> new AllRows(lines.open(), roles));
  }

  private static String name(Role role) {
    return Texts.fold(role.name());
  }

  /** A sheet does not store its blank rows. */
  private static final class AllRows implements ParsedTable.Rows {
    private final Line.Reader lines;
    private final Roles roles;
    private @Nullable Line filled;
    private long row;

    AllRows(Line.Reader lines, Roles roles) {
      this.lines = lines;
      this.roles = roles;
    }

    @Override
    public boolean next() throws IOException {
      row++;
      if (filled == null || filled.number() < row) {
        filled = lines.nextFilled();
      }
      return filled != null;
    }

    @Override
    public @Nullable Object value(int column) {
      if (column == 0) {
        return row;
      }
      if (filled == null || filled.number() > row) {
        return column < BEFORE_CELLS ? name(Role.BLANK) : null;
      }
      if (column < BEFORE_CELLS) {
        return name(roles.of(row));
      }
      Cell cell = filled.cell(column - BEFORE_CELLS);
      return cell.isBlank() ? null : cell.text();
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
