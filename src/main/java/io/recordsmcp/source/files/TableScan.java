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
import io.recordsmcp.text.Texts;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a table from top to bottom. A position is a count of rows and the contents' version. */
final class TableScan implements Scan {
  private static final int PAGE_ROWS = 4_096;
  private static final long PAGE_BYTES = 8 << 20;
  private static final Pattern POSITION = Pattern.compile("(\\d{1,18})@([0-9a-f]{1,8})");

  private final ScanRequest request;
  private final ParsedTable table;
  private final TableSnapshot.Origin origin;
  private final OpenReaders parked;
  private final Map<String, Integer> columns = new HashMap<>();
  private final String version;

  TableScan(ScanRequest request, OpenReaders parked) {
    TableSnapshot snapshot = (TableSnapshot) request.object().handle();
    this.request = request;
    this.table = snapshot.table();
    this.origin = snapshot.origin();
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
    caveats().forEach(page::caveat);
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
        reader = table.rows().open();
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

  private List<String> caveats() {
    Map<String, List<String>> doubted = new LinkedHashMap<>();
    for (Field field : request.fields()) {
      Integer index = columns.get(field.name());
      String doubt = index == null ? "" : table.columns().get(index).doubt();
      if (!doubt.isEmpty()) {
        doubted.computeIfAbsent(doubt, first -> new ArrayList<>()).add(field.name());
      }
    }
    String object = request.object().name();
    List<String> caveats = new ArrayList<>();
    table.doubts().forEach(doubt -> caveats.add(object + ": " + doubt));
    doubted.forEach(
        (doubt, names) -> caveats.add(object + "." + Texts.list(names, 3) + ": " + doubt));
    return caveats;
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
        bytes += HeldRows.weight(value);
        return value;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
