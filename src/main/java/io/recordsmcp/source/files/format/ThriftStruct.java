package io.recordsmcp.source.files.format;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A struct of Thrift's compact protocol, in which Parquet writes its footer. */
final class ThriftStruct {
  private static final int DEEPEST = 32;
  private static final int I32 = 5;
  private static final int LIST = 9;
  private static final int STRUCT = 12;

  /**
   * A field's value, or an element of a list.
   *
   * @param bytes as written; of a list, only its head
   */
  @SuppressWarnings("ArrayRecordComponent") // Values are never compared.
  private record Value(
      int type, byte[] bytes, List<Value> elements, @Nullable ThriftStruct struct) {}

  private final Map<Integer, Value> fields = new TreeMap<>();

  static ThriftStruct read(ByteBuffer bytes) {
    return read(bytes, 0);
  }

  boolean has(int id) {
    return fields.containsKey(id);
  }

  /** Empty if the field is absent. */
  ThriftStruct struct(int id) {
    Value value = fields.get(id);
    return value == null || value.struct == null ? new ThriftStruct() : value.struct;
  }

  List<ThriftStruct> structs(int id) {
    return elements(id).flatMap(element -> Stream.ofNullable(element.struct)).toList();
  }

  /** -1 if the field is absent. */
  long number(int id) {
    Value value = fields.get(id);
    return value == null ? -1 : varint(ByteBuffer.wrap(value.bytes)) >>> 1;
  }

  boolean lists(int id, int number) {
    return elements(id).anyMatch(element -> varint(ByteBuffer.wrap(element.bytes)) >>> 1 == number);
  }

  /** The number is below 64. */
  void set(int id, int number) {
    fields.put(id, new Value(I32, new byte[] {(byte) (number << 1)}, List.of(), null));
  }

  void remove(int... ids) {
    IntStream.of(ids).forEach(fields::remove);
  }

  void write(ByteArrayOutputStream out) {
    fields.forEach(
        (id, value) -> {
          out.write(value.type);
          for (int rest = id << 1; rest > 0; rest >>>= 7) {
            out.write((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
          }
          write(value, out);
        });
    out.write(0);
  }

  private Stream<Value> elements(int id) {
    return Stream.ofNullable(fields.get(id)).flatMap(list -> list.elements.stream());
  }

  private static void write(Value value, ByteArrayOutputStream out) {
    out.writeBytes(value.bytes);
    value.elements.forEach(element -> write(element, out));
    if (value.struct != null) {
      value.struct.write(out);
    }
  }

  private static ThriftStruct read(ByteBuffer bytes, int depth) {
    ThriftStruct struct = new ThriftStruct();
    int id = 0;
    for (int head = bytes.get() & 0xff; head != 0; head = bytes.get() & 0xff) {
      id = head >> 4 == 0 ? (int) (varint(bytes) >>> 1) : id + (head >> 4);
      int type = head & 0xf;
      // A field's type is all there is of a truth value.
      struct.fields.put(
          id,
          type < 3 ? new Value(type, new byte[0], List.of(), null) : value(type, bytes, depth + 1));
    }
    return struct;
  }

  private static Value value(int type, ByteBuffer bytes, int depth) {
    if (depth > DEEPEST) {
      throw new IllegalArgumentException("Nested too deep");
    }
    int start = bytes.position();
    int elementType = 0;
    long size = 0;
    switch (type) {
      case 1, 2, 3 -> bytes.get();
      case 4, I32, 6 -> varint(bytes);
      case 7 -> bytes.getLong();
      case 8 -> bytes.position(Math.toIntExact(varint(bytes) + bytes.position()));
      case LIST -> {
        int head = bytes.get() & 0xff;
        elementType = head & 0xf;
        size = head >> 4 == 0xf ? varint(bytes) : head >> 4;
      }
      case STRUCT -> {}
      default -> throw new IllegalArgumentException("Unknown type " + type);
    }
    byte[] written = new byte[bytes.position() - start];
    bytes.get(start, written);
    List<Value> elements = new ArrayList<>();
    while (elements.size() < size) {
      elements.add(value(elementType, bytes, depth + 1));
    }
    return new Value(type, written, elements, type == STRUCT ? read(bytes, depth) : null);
  }

  private static long varint(ByteBuffer bytes) {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes.get();
      number |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }
}
