package io.recordsmcp.engine;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.syntax.Shape;
import io.recordsmcp.spi.Row;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * A page of rows, with all that an honest answer must say about them.
 *
 * @param record the object of which each row is one record, if that is so
 * @param total the rows of all pages, if known
 */
public record QueryResult(
    List<ResultTable.Column> columns,
    Optional<RecordOrigin> record,
    List<ResultRow> rows,
    OptionalLong total,
    Rest rest,
    Remarks remarks) {

  /** Where to go on when the first {@code shown} rows were given. Empty when nothing is left. */
  public Optional<ResultPosition> positionAfter(int shown, ResultPosition start) {
    if (shown < rows.size() || rest instanceof MoreRows) {
      return Optional.of(shown == 0 ? start : rows.get(shown - 1).after());
    }
    return unreadAfter(shown).map(Unread::from);
  }

  public Optional<Unread> unreadAfter(int shown) {
    return shown == rows.size() && rest instanceof Unread unread
        ? Optional.of(unread)
        : Optional.empty();
  }

  /**
   * The object that the rows are records of.
   *
   * @param order the directions of the keys in {@link ResultRow#orderKeys}
   */
  public record RecordOrigin(Table table, List<Shape.OrderKey> order) {}

  /**
   * A row, with what is known about it beside its values.
   *
   * @param after the position for a page that ends with this row
   */
  public record ResultRow(Row values, Optional<Object> id, Row orderKeys, ResultPosition after) {}

  /** What follows the last row. */
  public sealed interface Rest {}

  public record End() implements Rest {}

  public record MoreRows() implements Rest {}

  /** Records that this call could not read. Nobody knows whether any of them match. */
  public record Unread(ResultPosition from, String advice) implements Rest {}

  /**
   * What an answer must say beside its rows.
   *
   * @param caveats why the rows may be wrong
   * @param indexLimit what a vendor's search index may have missed; else empty
   * @param fetchedAt given when rows of an earlier call were reused
   * @param copies what each copy that was read is true of
   * @param omissions what the objects are known to leave out
   */
  public record Remarks(
      List<String> objects,
      List<String> caveats,
      List<String> notes,
      String indexLimit,
      Optional<Instant> fetchedAt,
      List<String> copies,
      List<String> omissions) {
    /** With those of a view that was read. */
    Remarks and(Remarks view) {
      return new Remarks(
              objects,
              both(caveats, view.caveats),
              notes,
              indexLimit + view.indexLimit,
              Stream.concat(fetchedAt.stream(), view.fetchedAt.stream()).min(Instant::compareTo),
              both(copies, view.copies),
              both(omissions, view.omissions))
          .withNotes(view.notes);
    }

    Remarks withNotes(List<String> more) {
      return new Remarks(
          objects, caveats, both(notes, more), indexLimit, fetchedAt, copies, omissions);
    }

    Remarks withCaveats(List<String> more) {
      return new Remarks(
          objects, both(caveats, more), notes, indexLimit, fetchedAt, copies, omissions);
    }

    private static List<String> both(List<String> first, List<String> second) {
      return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }
  }
}
