package io.recordsmcp.source.files;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Page;
import io.recordsmcp.source.Pushdown;
import io.recordsmcp.source.Row;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.files.format.Table;
import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Texts;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a table from top to bottom. A position is a count of rows and the contents' version. */
final class TableScan implements Scan {
  private static final int PAGE_ROWS = 4_096;
  private static final long PAGE_BYTES = 8 << 20;
  private static final int ROW_NUMBER = -1;
  private static final Pattern POSITION = Pattern.compile("(\\d{1,18})@([0-9a-f]{1,8})");

  private final String objectName;
  private final Table table;
  private final Snapshot.Origin origin;
  private final ParkedReaders parked;
  private final int[] columns;
  private final String version;

  TableScan(ScanRequest request, ParkedReaders parked) {
    Snapshot snapshot = (Snapshot) request.object().handle();
    this.objectName = request.object().name();
    this.table = snapshot.table();
    this.origin = snapshot.origin();
    this.parked = parked;
    this.columns =
        request.fields().stream().mapToInt(field -> columnOf(field, snapshot.table())).toArray();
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
    List<Row> rows;
    try {
      rows = rowsFrom(start, call);
    } catch (RecordsException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      origin.checkUnchanged();
      throw origin.failure(e);
    }
    origin.checkUnchanged();
    long end = start + rows.size();
    return new Page(
        rows,
        start == 0 ? OptionalLong.of(table.rowCount()) : OptionalLong.empty(),
        end < table.rowCount() ? List.of(end + "@" + version) : List.of(),
        caveats());
  }

  private long rowAt(String position) {
    Matcher parts = POSITION.matcher(position);
    if (parts.matches() && !parts.group(2).equals(version)) {
      throw new RecordsException(
          ErrorCode.DATA_CHANGED,
          objectName + " has changed since the last page. Ask again from the start.");
    }
    if (!parts.matches() || Long.parseLong(parts.group(1)) > table.rowCount()) {
      throw new RecordsException(
          ErrorCode.INVALID_REQUEST, "The cursor is not valid. Repeat the call without it.");
    }
    return Long.parseLong(parts.group(1));
  }

  private List<Row> rowsFrom(long start, Call call) throws IOException {
    Table.Rows reader = parked.take(this, start);
    try {
      if (reader == null) {
        reader = table.rows().open();
        skip(reader, start, call);
      }
      List<Row> rows = new ArrayList<>();
      long end = Math.min(table.rowCount(), start + PAGE_ROWS);
      for (long bytes = 0; start + rows.size() < end && bytes < PAGE_BYTES; ) {
        Row row = next(reader, start + rows.size() + 1);
        rows.add(row);
        bytes += HeldRows.weight(row.values());
      }
      if (start + rows.size() < table.rowCount()) {
        parked.park(this, start + rows.size(), reader);
        reader = null;
      }
      return rows;
    } finally {
      ParkedReaders.close(reader);
    }
  }

  private static void skip(Table.Rows reader, long count, Call call) throws IOException {
    for (long row = 0; row < count && reader.next(); row++) {
      if (row % PAGE_ROWS == 0) {
        call.checkActive();
      }
    }
  }

  private Row next(Table.Rows reader, long number) throws IOException {
    if (!reader.next()) {
      throw new EOFException();
    }
    List<@Nullable Object> values = new ArrayList<>(columns.length);
    for (int column : columns) {
      values.add(column == ROW_NUMBER ? Long.valueOf(number) : reader.value(column));
    }
    return new Row(values);
  }

  private List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    table.doubts().forEach(doubt -> caveats.add(objectName + ": " + doubt));
    IntStream.of(columns)
        .filter(column -> column != ROW_NUMBER)
        .mapToObj(table.columns()::get)
        .filter(column -> !column.doubt().isEmpty())
        .collect(
            groupingBy(
                Table.Column::doubt, LinkedHashMap::new, mapping(Table.Column::name, toList())))
        .forEach(
            (doubt, names) -> caveats.add(objectName + "." + Texts.list(names, 3) + ": " + doubt));
    return caveats;
  }

  private static int columnOf(Field field, Table table) {
    return IntStream.range(0, table.columns().size())
        .filter(
            index -> Texts.fold(table.columns().get(index).name()).equals(Texts.fold(field.name())))
        .findFirst()
        .orElse(ROW_NUMBER);
  }
}
