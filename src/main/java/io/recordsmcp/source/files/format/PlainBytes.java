package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * Goes through UTF-8 text for all that DuckDB would cut into other cells than {@link
 * DelimitedLines} does, without failing. It makes no cell, and so takes a tenth of that reader's
 * time.
 */
final class PlainBytes {
  private static final int BLOCK = 65_536;
  private static final int NOT_PLAIN = -1;

  private final byte separator;
  private final boolean[] notable = new boolean[256];
  private long line = 1;
  private long lastWritten;

  private PlainBytes(char separator) {
    this.separator = (byte) separator;
    Arrays.fill(notable, 0, ' ', true);
    notable[separator] = false;
    IntStream.of('"', 0xc2, 0xe1, 0xe2, 0xe3).forEach(lead -> notable[lead] = true);
  }

  /** The number of the last line that is not empty. Empty if the text is not plain. */
  static OptionalLong lastLine(Content content, Encoding encoding, char separator, Call call)
      throws IOException {
    PlainBytes lines = new PlainBytes(separator);
    try (InputStream bytes = encoding.afterMark(content)) {
      // A line break stands before the text, and another ends it.
      byte[] block = new byte[16 * BLOCK];
      block[0] = '\n';
      for (int kept = 1; kept < block.length / 2; ) {
        call.checkActive();
        int read = bytes.readNBytes(block, kept, BLOCK);
        int end = kept + read;
        if (read == 0) {
          block[end++] = '\n';
        }
        int done = lines.wholeLines(block, end);
        if (done == NOT_PLAIN || read == 0) {
          return done == end ? OptionalLong.of(lines.lastWritten) : OptionalLong.empty();
        }
        System.arraycopy(block, done, block, 1, end - done);
        kept = end - done + 1;
      }
      return OptionalLong.empty();
    }
  }

  /** Gives where the first unfinished line begins. */
  private int wholeLines(byte[] text, int length) {
    boolean[] stops = notable;
    int end = length;
    while (text[end - 1] != '\n') {
      end--;
    }
    int start = 1;
    for (int at = 1; at < end; at++) {
      byte next = text[at];
      if (!stops[next & 0xff]) {
        continue;
      }
      if (next == '\n') {
        lastWritten = at > start + (text[at - 1] == '\r' ? 1 : 0) ? line : lastWritten;
        line++;
        start = at + 1;
      } else if (next == '"') {
        at = closingQuote(text, at, end);
        if (at == NOT_PLAIN || at == end) {
          return at == end ? start : NOT_PLAIN;
        }
      } else if (next == '\r' ? text[at + 1] != '\n' : next >= 0 || isSpace(text, at)) {
        return NOT_PLAIN;
      }
    }
    return start;
  }

  /** The end, if it lies beyond that. Quotes must stand around a whole cell. */
  private int closingQuote(byte[] text, int opening, int end) {
    byte first = text[opening + 1];
    if ((text[opening - 1] != separator && text[opening - 1] != '\n')
        || first == '='
        || first == '\n') {
      return NOT_PLAIN;
    }
    boolean holdsSeparator = false;
    for (int at = opening + 1; at < end; at++) {
      byte next = text[at];
      if (next == '"' && text[at + 1] == '"') {
        at++;
      } else if (next == '"') {
        byte after = text[at + 1];
        boolean padded = (first == ' ' || text[at - 1] == ' ') && !holdsSeparator;
        return padded || (after != separator && after != '\n' && after != '\r') ? NOT_PLAIN : at;
      } else if (next < 0 ? isSpace(text, at) : next < ' ' && next != '\n') {
        return NOT_PLAIN;
      } else {
        holdsSeparator |= next == separator;
      }
    }
    return end;
  }

  /** Whether a space beyond ASCII begins here. */
  private static boolean isSpace(byte[] text, int at) {
    int lead = text[at] & 0xff;
    if (lead == 0xc2) {
      return (text[at + 1] & 0xff) == 0xa0;
    }
    return lead >= 0xe1
        && lead <= 0xe3
        && Character.isSpaceChar(
            (lead & 0xf) << 12 | (text[at + 1] & 0x3f) << 6 | (text[at + 2] & 0x3f));
  }
}
