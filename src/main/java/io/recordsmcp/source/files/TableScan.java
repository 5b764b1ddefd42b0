package io.recordsmcp.source.files;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Digests;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads a table from top to bottom. A position is a count of rows and the contents' version. */
final class TableScan implements Scan {
  private static final int PAGE_ROWS = 4_096;
  private static final long PAGE_BYTES = 8 << 20;
  private static final int BYTES_A_VALUE = 40;
  private static final Pattern POSITION = Pattern.compile("(\\d{1,18})@([0-9a-f]{1,8})");

  private final ScanRequest request;
  private final TableOutline table;
  private final Function<Call, ParsedTable> reading;
  private final TableSnapshot.Origin origin;
  private final OpenReaders parked;
  private final Map<String, Integer> columns = new HashMap<>();
  private final String version;

  TableScan(ScanRequest request, OpenReaders parked) {
    TableSnapshot snapshot = (TableSnapshot) request.object().handle();
    this.request = request;
    this.table = snapshot.table();
    this.origin = snapshot.origin();
    this.reading = snapshot.reading();
    this.parked = parked;
    for (ParsedTable.Column column : table.columns()) {
      String name = column.name();
      columns.put(name.equalsIgnoreCase(ObjectSchema.ID) ? ObjectSchema.ID : name, columns.size());
    }
    this.version = Integer.toHexString(Digests.fingerprint(origin.version()));
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    call.checkActive();
    long start = position.equals(START) ? 0 : rowAt(position);
    origin.checkUnchanged();
    PageBuilder page = new PageBuilder(request);
    long end;
    try {
      end = fill(page, start, call);
    } catch (RecordsException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      origin.checkUnchanged();
      throw origin.failure(e);
    }
    origin.checkUnchanged();
    table.caveats(request.object().name(), request.fields()).forEach(page::caveat);
    return page.build(
        start == 0 ? OptionalLong.of(table.rowCount()) : OptionalLong.empty(),
        end < table.rowCount() ? List.of(end + "@" + version) : List.of());
  }

  private long rowAt(String position) {
    Matcher parts = POSITION.matcher(position);
    if (parts.matches() && !parts.group(2).equals(version)) {
      throw new RecordsException(
          ErrorCode.DATA_CHANGED,
          request.object().name() + " has changed since the last page. Ask again from the start.");
    }
    if (!parts.matches() || Long.parseLong(parts.group(1)) > table.rowCount()) {
      throw new RecordsException(
          ErrorCode.INVALID_REQUEST, "The cursor is not valid. Repeat the call without it.");
    }
    return Long.parseLong(parts.group(1));
  }

  /** Gives the number of the last row that it added. */
  private long fill(PageBuilder page, long start, Call call) throws IOException {
    ParsedTable.Rows reader = parked.take(this, start);
    try {
      if (reader == null) {
        reader = reading.apply(call).rows().open();
        skip(reader, start, call);
      }
      Cursor cursor = new Cursor(reader, start);
      long end = Math.min(table.rowCount(), start + PAGE_ROWS);
      while (cursor.row < end && cursor.bytes < PAGE_BYTES) {
        cursor.advance();
        page.add(cursor);
      }
      if (cursor.row < table.rowCount()) {
        parked.keep(this, cursor.row, reader);
        reader = null;
      }
      return cursor.row;
    } finally {
      OpenReaders.close(reader);
    }
  }

  private static void skip(ParsedTable.Rows reader, long count, Call call) throws IOException {
    for (long row = 0; row < count && reader.next(); row++) {
      if (row % PAGE_ROWS == 0) {
        call.checkActive();
      }
    }
  }

  /** Roughly the bytes that a value takes of the heap. */
  private static long weight(@Nullable Object value) {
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

  private final class Cursor implements PageBuilder.Cells {
    private final ParsedTable.Rows reader;
    private long row;
    private long bytes;

    Cursor(ParsedTable.Rows reader, long row) {
      this.reader = reader;
      this.row = row;
    }

    void advance() throws IOException {
      if (!reader.next()) {
        throw new EOFException();
      }
      row++;
    }

    @Override
    public @Nullable Object valueOf(Field field) {
      Integer column = columns.get(field.name());
      try {
        Object value = column == null ? Long.valueOf(row) : reader.value(column);
        bytes += weight(value);
        return value;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
