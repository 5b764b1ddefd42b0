package io.recordsmcp.engine.duckdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Json;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Rows as bytes. Each value begins with a letter for its class. */
final class ValueCodec {
  @FunctionalInterface
  interface Writing<T> {
    void write(DataOutput out, T item) throws IOException;
  }

  @FunctionalInterface
  interface Reading<T> {
    T read(DataInput in) throws IOException;
  }

  private ValueCodec() {}

  static <T> void writeAll(DataOutput out, Collection<T> items, Writing<T> each)
      throws IOException {
    out.writeInt(items.size());
    for (T item : items) {
      each.write(out, item);
    }
  }

  static <T> List<T> readAll(DataInput in, Reading<T> each) throws IOException {
    int size = in.readInt();
    List<T> items = new ArrayList<>(size);
    while (items.size() < size) {
      items.add(each.read(in));
    }
    return items;
  }

  static void writeText(DataOutput out, String text) throws IOException {
    writeBytes(out, text.getBytes(UTF_8));
  }

  static String readText(DataInput in) throws IOException {
    return new String(readBytes(in), UTF_8);
  }

  static void writeRow(DataOutput out, Row row) throws IOException {
    writeAll(out, row.values(), ValueCodec::write);
  }

  static Row readRow(DataInput in) throws IOException {
    return new Row(readList(in));
  }

  private static void write(DataOutput out, @Nullable Object value) throws IOException {
    if (value == null) {
      out.write('0');
    } else if (value instanceof String text) {
      writeText(tagged(out, 's'), text);
    } else if (value instanceof Long number) {
      tagged(out, 'l').writeLong(number);
    } else if (value instanceof Double number) {
      tagged(out, 'f').writeDouble(number);
    } else if (value instanceof Boolean flag) {
      tagged(out, 'b').writeBoolean(flag);
    } else if (value instanceof BigDecimal decimal) {
      writeBytes(tagged(out, 'd'), decimal.unscaledValue().toByteArray());
      out.writeInt(decimal.scale());
    } else if (value instanceof BigInteger number) {
      writeBytes(tagged(out, 'h'), number.toByteArray());
    } else if (value instanceof LocalDate date) {
      tagged(out, 'D').writeLong(date.toEpochDay());
    } else if (value instanceof Instant instant) {
      writeInstant(tagged(out, 'I'), instant);
    } else if (value instanceof LocalDateTime time) {
      writeInstant(tagged(out, 'T'), time.toInstant(ZoneOffset.UTC));
    } else if (value instanceof List<?> list) {
      writeAll(tagged(out, '['), list, ValueCodec::write);
    } else if (value instanceof Map<?, ?> map) {
      writeAll(tagged(out, '{'), map.keySet(), ValueCodec::write);
      writeAll(out, map.values(), ValueCodec::write);
    } else {
      writeText(tagged(out, 'j'), ((JsonNode) value).toString());
    }
  }

  private static @Nullable Object read(DataInput in) throws IOException {
    return switch (in.readByte()) {
      case '0' -> null;
      case 's' -> readText(in);
      case 'l' -> in.readLong();
      case 'f' -> in.readDouble();
      case 'b' -> in.readBoolean();
      case 'd' -> new BigDecimal(new BigInteger(readBytes(in)), in.readInt());
      case 'h' -> new BigInteger(readBytes(in));
      case 'D' -> LocalDate.ofEpochDay(in.readLong());
      case 'I' -> readInstant(in);
      case 'T' -> LocalDateTime.ofInstant(readInstant(in), ZoneOffset.UTC);
      case '[' -> readList(in);
      case '{' -> readMap(in);
      case 'j' -> Json.tryParse(readBytes(in));
      default -> throw new IOException("Not a value");
    };
  }

  private static List<@Nullable Object> readList(DataInput in) throws IOException {
    int size = in.readInt();
    List<@Nullable Object> values = new ArrayList<>(size);
    while (values.size() < size) {
      values.add(read(in));
    }
    return values;
  }

  private static Map<Object, @Nullable Object> readMap(DataInput in) throws IOException {
    List<@Nullable Object> keys = readList(in);
    List<@Nullable Object> values = readList(in);
    Map<Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int index = 0; index < keys.size(); index++) {
      map.put(keys.get(index), values.get(index));
    }
    return map;
  }

  private static DataOutput tagged(DataOutput out, char tag) throws IOException {
    out.write(tag);
    return out;
  }

  private static void writeInstant(DataOutput out, Instant instant) throws IOException {
    out.writeLong(instant.getEpochSecond());
    out.writeInt(instant.getNano());
  }

  private static Instant readInstant(DataInput in) throws IOException {
    return Instant.ofEpochSecond(in.readLong(), in.readInt());
  }

  private static void writeBytes(DataOutput out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static byte[] readBytes(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return bytes;
  }
}
