package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * DuckDB decodes Parquet's BYTE_STREAM_SPLIT only for floats, though the encoding only moves bytes.
 * So such integers are read from a copy whose footer calls them floats, and cast back bit for bit.
 */
final class SplitIntegers {
  private static final int TAIL = 8;
  private static final int BYTE_STREAM_SPLIT = 9;
  private static final int INT32 = 1;
  private static final int INT64 = 2;
  private static final int TO_FLOAT = 3;

  // The numbers of fields in parquet.thrift.
  private static final int SCHEMA = 2;
  private static final int ROW_GROUPS = 4;
  private static final int COLUMNS = 1;
  private static final int META_DATA = 3;
  private static final int TYPE = 1;
  private static final int ENCODINGS = 2;
  private static final int STATISTICS = 12;
  private static final int CONVERTED_TYPE = 6;
  private static final int LOGICAL_TYPE = 10;
  private static final int TIMESTAMP = 8;
  private static final int UNIT = 2;

  private final Path file;
  private final long footerStart;
  private final ThriftStruct footer;
  private final Map<Integer, String> casts = new HashMap<>();

  /**
   * @param types of its columns, as DuckDB names them
   */
  SplitIntegers(Path file, List<String> types) throws IOException {
    this.file = file;
    try (FileChannel channel = FileChannel.open(file)) {
      int length = read(channel, channel.size() - TAIL, TAIL).getInt();
      FileLimit.HELD_BYTES.check(length * 50L);
      footerStart = channel.size() - TAIL - length;
      footer = ThriftStruct.read(read(channel, footerStart, length));
    }
    List<ThriftStruct> schema = footer.structs(SCHEMA);
    // Nested columns are left as they are.
    for (int index = 0; schema.size() == types.size() + 1 && index < types.size(); index++) {
      relabel(index, schema.get(index + 1), types.get(index));
    }
  }

  /** SQL for a column of the {@link #copy}, counted from 0. */
  String column(int index) {
    return casts.getOrDefault(index, "%s").formatted("#" + (index + 1));
  }

  /** A temporary file, which closing deletes. */
  record Copy(Path path, Closeable deletion) implements Closeable {
    /** In the store, where the next start deletes what a killed process left. */
    static Copy in(Store store) throws IOException {
      TableFolder folder = store.newSpillFolder();
      try {
        Lock lock = folder.tryLock("copy").orElseThrow();
        return new Copy(
            Files.createFile(folder.newFile()),
            () -> {
              lock.close();
              folder.deleteIfIdle();
            });
      } catch (IOException readOnlyStore) {
        Path file = Files.createTempFile("records-mcp", ".parquet");
        return new Copy(file, () -> Files.deleteIfExists(file));
      }
    }

    @Override
    public void close() throws IOException {
      deletion.close();
    }
  }

  Copy copy(Store store) throws IOException {
    ByteArrayOutputStream tail = new ByteArrayOutputStream();
    footer.write(tail);
    tail.writeBytes(
        ByteBuffer.allocate(TAIL)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(tail.size())
            .put("PAR1".getBytes(UTF_8))
            .array());
    Copy copy = Copy.in(store);
    try (FileChannel from = FileChannel.open(file);
        FileChannel to = FileChannel.open(copy.path(), StandardOpenOption.WRITE)) {
      while (to.position() < footerStart && from.size() > footerStart) {
        from.transferTo(to.position(), footerStart - to.position(), to);
      }
      to.write(ByteBuffer.wrap(tail.toByteArray()));
      return copy;
    } catch (IOException e) {
      copy.close();
      throw e;
    }
  }

  private void relabel(int index, ThriftStruct element, String type) {
    List<ThriftStruct> chunks =
        footer.structs(ROW_GROUPS).stream()
            .map(group -> group.structs(COLUMNS).get(index).struct(META_DATA))
            .toList();
    int stored = (int) element.number(TYPE);
    String cast =
        cast(
            type,
            stored == INT32 ? "INTEGER" : "BIGINT",
            element.struct(LOGICAL_TYPE).struct(TIMESTAMP).struct(UNIT));
    if ((stored == INT32 || stored == INT64)
        && !cast.isEmpty()
        && chunks.stream().anyMatch(chunk -> chunk.lists(ENCODINGS, BYTE_STREAM_SPLIT))) {
      casts.put(index, cast);
      element.set(TYPE, stored + TO_FLOAT);
      element.remove(CONVERTED_TYPE, LOGICAL_TYPE);
      for (ThriftStruct chunk : chunks) {
        chunk.set(TYPE, stored + TO_FLOAT);
        chunk.remove(STATISTICS);
      }
    }
  }

  /** Empty for a type that has none. */
  private static String cast(String type, String integer, ThriftStruct unit) {
    String bits = "%s::BIT::" + (type.startsWith("U") ? "U" : "") + integer;
    if (type.matches("U?(TINYINT|SMALLINT|INTEGER|BIGINT)")) {
      return bits;
    }
    if (type.startsWith("DECIMAL")) {
      int scale = Integer.parseInt(type.replaceAll(".*,|\\D", ""));
      return "%s::DECIMAL(19,0) * %s"
          .formatted(bits, BigDecimal.ONE.movePointLeft(scale).toPlainString());
    }
    if (unit.has(1) || unit.has(2) || unit.has(3)) {
      return "make_timestamp%s(%s)".formatted(unit.has(1) ? "_ms" : unit.has(3) ? "_ns" : "", bits);
    }
    return type.equals("DATE") ? "DATE '1970-01-01' + " + bits : "";
  }

  private static ByteBuffer read(FileChannel channel, long position, int length)
      throws IOException {
    return ByteBuffer.wrap(Channels.newInputStream(channel.position(position)).readNBytes(length))
        .order(ByteOrder.LITTLE_ENDIAN);
  }
}
