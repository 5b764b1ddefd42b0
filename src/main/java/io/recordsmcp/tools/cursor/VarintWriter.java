package io.recordsmcp.tools.cursor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Writes values in few bytes, because a model pays for each character of a cursor twice. */
final class VarintWriter {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  /** Seven bits a byte; not negative. */
  VarintWriter number(long value) {
    long rest = value;
    for (; rest > 0x7f; rest >>>= 7) {
      bytes.write((int) (rest & 0x7f) | 0x80);
    }
    bytes.write((int) rest);
    return this;
  }

  VarintWriter bits(int value) {
    return number(Integer.toUnsignedLong(value));
  }

  VarintWriter flags(boolean... flags) {
    return number(
        IntStream.range(0, flags.length).map(index -> flags[index] ? 1 << index : 0).sum());
  }

  VarintWriter text(String text) {
    byte[] utf8 = text.getBytes(UTF_8);
    number(utf8.length).bytes.writeBytes(utf8);
    return this;
  }

  byte[] toBytes() {
    return bytes.toByteArray();
  }

  /** Throws IllegalArgumentException for bytes that no Packer wrote. */
  static final class Reader {
    private static final int MOST_BITS = 49;

    private final ByteBuffer bytes;

    Reader(byte[] bytes) {
      this.bytes = ByteBuffer.wrap(bytes);
    }

    long number() {
      long value = 0;
      for (int shift = 0; shift < MOST_BITS && bytes.hasRemaining(); shift += 7) {
        byte next = bytes.get();
        value |= (long) (next & 0x7f) << shift;
        if (next >= 0) {
          return value;
        }
      }
      throw new IllegalArgumentException();
    }

    int count() {
      long count = number();
      if (count > 1 << 24) {
        throw new IllegalArgumentException();
      }
      return (int) count;
    }

    int bits() {
      return (int) number();
    }

    BitSet flags() {
      return BitSet.valueOf(new long[] {number()});
    }

    String text() {
      int length = count();
      int start = bytes.position();
      bytes.position(start + length);
      return new String(bytes.array(), start, length, UTF_8);
    }
  }
}
