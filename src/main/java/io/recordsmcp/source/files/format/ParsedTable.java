package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import java.io.Closeable;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an analysis of a whole file found, and a way to read its rows.
 *
 * @param notes what was detected
 * @param doubts why any answer from this table may be wrong
 * @param omissions clauses that say what of its sheet is not in it
 * @param cells the sheet that it stands in, if there is one
 */
public record ParsedTable(
    List<Column> columns,
    long rowCount,
    List<String> notes,
    List<String> doubts,
    List<String> omissions,
    Opener rows,
    Optional<Cells> cells,
    Optional<Bulk> bulk) {
  public ParsedTable {
    columns = List.copyOf(columns);
    notes = List.copyOf(notes);
    doubts = List.copyOf(doubts);
    omissions = List.copyOf(omissions);
  }

  ParsedTable(
      List<Column> columns, long rowCount, List<String> notes, List<String> doubts, Opener rows) {
    this(columns, rowCount, notes, doubts, List.of(), rows, Optional.empty(), Optional.empty());
  }

  ParsedTable with(Optional<Bulk> newBulk) {
    return new ParsedTable(columns, rowCount, notes, doubts, omissions, rows, cells, newBulk);
  }

  /**
   * SQL by which DuckDB reads the same rows from the file itself.
   *
   * @param values for each column
   * @param bytes about what the rows take unpacked
   */
  public record Bulk(String from, List<String> values, long bytes) {
    /** In a value, the record's number. */
    public static final String NUMBER = "n";
  }

  @FunctionalInterface
  public interface Cells {
    ParsedTable analyze(Call call) throws IOException;
  }

  /**
   * A column and its type.
   *
   * @param name unique in any letter case
   * @param options all its values, where they are few
   * @param doubt why its values may be misread, or empty
   * @param label what a further header row calls it, or empty
   * @param hidden it is the row's number, or repeats another column under a former name or as text
   */
  public record Column(
      String name,
      DataType type,
      List<String> options,
      String note,
      String doubt,
      String label,
      boolean hidden) {
    public Column(String name, DataType type, List<String> options, String note, String doubt) {
      this(name, type, options, note, doubt, "", false);
    }

    public Field field() {
      String remarks = (note + " " + doubt).strip();
      Set<Trait> traits = EnumSet.noneOf(Trait.class);
      if (hidden) {
        traits.add(Trait.HIDDEN);
      } else if (type == Scalar.VARCHAR && !note.isEmpty()) {
        // Text has a note only to say why it is not a number or a date.
        traits.add(Trait.CASTABLE);
      }
      return new Field(name, type, label, options, traits, remarks);
    }
  }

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
}
