package io.recordsmcp.source.files.format;

import io.recordsmcp.spi.DataType;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an analysis of a whole file found, and a way to read its rows.
 *
 * @param notes what was detected
 * @param doubts why any answer from this table may be wrong
 */
public record ParsedTable(
    List<Column> columns, long rowCount, List<String> notes, List<String> doubts, Opener rows) {
  public ParsedTable {
    columns = List.copyOf(columns);
    notes = List.copyOf(notes);
    doubts = List.copyOf(doubts);
  }

  /**
   * A column and its type.
   *
   * @param name unique in any letter case
   * @param options all its values, where they are few
   * @param doubt why its values may be misread, or empty
   */
  public record Column(
      String name, DataType type, List<String> options, String note, String doubt) {}

  @FunctionalInterface
  public interface Opener {
    Rows open() throws IOException;
  }

  /** Stands before the first row. Only the first {@link #rowCount} rows belong to the table. */
  public interface Rows extends Closeable {
    boolean next() throws IOException;

    /** In the Java class of the column's type. */
    @Nullable Object value(int column) throws IOException;
  }

  public ParsedTable withRows(Opener newRows) {
    return new ParsedTable(columns, rowCount, notes, doubts, newRows);
  }
}
