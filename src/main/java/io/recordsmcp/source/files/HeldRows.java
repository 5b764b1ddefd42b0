package io.recordsmcp.source.files;

import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.UnreadableValueException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The rows of a small table, kept parsed.
 *
 * @param bytes roughly what they take of the heap
 */
record HeldRows(List<Row> rows, long bytes) implements ParsedTable.Opener {
  private static final long MOST_BYTES = 8 << 20;
  private static final int BYTES_A_VALUE = 40;

  /** Empty if the table is too large to keep. */
  static Optional<HeldRows> of(ParsedTable table) throws IOException {
    if (table.rowCount() * (table.columns().size() + 1) * BYTES_A_VALUE > MOST_BYTES) {
      return Optional.empty();
    }
    List<Row> held = new ArrayList<>();
    long bytes = 0;
    try (ParsedTable.Rows rows = table.rows().open()) {
      while (held.size() < table.rowCount() && bytes <= MOST_BYTES && rows.next()) {
        List<@Nullable Object> values = new ArrayList<>(table.columns().size());
        for (int column = 0; column < table.columns().size(); column++) {
          values.add(rows.value(column));
        }
        held.add(new Row(values));
        bytes += weight(values);
      }
    } catch (UnreadableValueException e) {
      return Optional.empty(); // A scan reports it, and keeps the row.
    }
    return bytes > MOST_BYTES ? Optional.empty() : Optional.of(new HeldRows(held, bytes));
  }

  /** Roughly the bytes that a value takes of the heap. */
  static long weight(@Nullable Object value) {
    long bytes = BYTES_A_VALUE;
    if (value instanceof String text) {
      bytes += 2L * text.length();
    } else if (value instanceof JsonNode node && node.isString()) {
      bytes += weight(node.asString());
    } else if (value instanceof Map<?, ?> members) {
      bytes += 2 * weight(members.values());
    } else if (value instanceof Iterable<?> elements) {
      for (Object element : elements) {
        bytes += weight(element);
      }
    }
    return bytes;
  }

  @Override
  public ParsedTable.Rows open() {
    Iterator<Row> remaining = rows.iterator();
    return new ParsedTable.Rows() {
      private Row row = new Row(List.of());

      @Override
      public boolean next() {
        if (!remaining.hasNext()) {
          return false;
        }
        row = remaining.next();
        return true;
      }

      @Override
      public @Nullable Object value(int column) {
        return row.get(column);
      }

      @Override
      public void close() {}
    };
  }
}
