package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.call.Call;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * How a file's bytes stand for text.
 *
 * @param markLength the bytes of its byte-order mark
 * @param doubt why characters beyond ASCII may be wrong, or empty
 */
public record Encoding(Charset charset, int markLength, String doubt) {
  private static final int BLOCK = 16_384;
  private static final int SAMPLE = 65_536;

  /** UTF-32LE's mark begins with that of UTF-16LE. */
  private static final List<Charset> MARKED =
      List.of(
          UTF_8,
          Charset.forName("UTF-32LE"),
          Charset.forName("UTF-32BE"),
          UTF_16LE,
          UTF_16BE,
          CodePages.CHINESE);

  static Encoding detect(Content content, Optional<Charset> setting, Call call) throws IOException {
    byte[] head;
    try (InputStream bytes = content.open()) {
      head = bytes.readNBytes(BLOCK);
    }
    Optional<Encoding> unicode = marked(head).or(() -> unmarkedUtf16(head));
    if (unicode.isPresent()) {
      return unicode.get().checked(content, call);
    }
    refuseBinary(head);
    Encoding utf8 = new Encoding(UTF_8, 0, "");
    if (utf8.decodes(content, call)) {
      return utf8;
    }
    Encoding legacy =
        setting.isPresent()
            ? new Encoding(setting.get(), 0, "")
            : CodePages.guess(linesBeyondAscii(content));
    return legacy.checked(content, call);
  }

  boolean isSureUtf8() {
    return charset.equals(UTF_8) && doubt.isEmpty();
  }

  Reader open(Content content) throws IOException {
    return new InputStreamReader(afterMark(content), charset);
  }

  InputStream afterMark(Content content) throws IOException {
    InputStream bytes = content.open();
    try {
      bytes.skipNBytes(markLength);
      return bytes;
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  private Encoding checked(Content content, Call call) throws IOException {
    if (decodes(content, call)) {
      return this;
    }
    return new Encoding(
        charset,
        markLength,
        "Some bytes are not %s and show as \ufffd. Save the file as UTF-8, or set encoding."
            .formatted(charset.name()));
  }

  private boolean decodes(Content content, Call call) throws IOException {
    try (Reader text = new InputStreamReader(afterMark(content), charset.newDecoder())) {
      char[] block = new char[BLOCK];
      while (text.read(block) >= 0) {
        call.checkActive();
      }
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  /** The charset that a byte-order mark at the start names. */
  public static Optional<Charset> markedCharset(byte[] head) {
    return marked(head).map(Encoding::charset);
  }

  private static Optional<Encoding> marked(byte[] head) {
    for (Charset charset : MARKED) {
      byte[] mark = "\ufeff".getBytes(charset);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        return Optional.of(new Encoding(charset, mark.length, ""));
      }
    }
    return Optional.empty();
  }

  /** In UTF-16, every separator, digit and line end has a zero byte, always on the same side. */
  private static Optional<Encoding> unmarkedUtf16(byte[] head) {
    int[] zeros = new int[2];
    for (int index = 0; index < head.length; index++) {
      zeros[index % 2] += head[index] == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    if (most <= head.length / 50 || most <= 2 * Math.min(zeros[0], zeros[1])) {
      return Optional.empty();
    }
    Charset charset = zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
    return isBinary(new String(head, charset))
        ? Optional.empty()
        : Optional.of(new Encoding(charset, 0, ""));
  }

  static boolean isText(byte[] head) {
    return marked(head).or(() -> unmarkedUtf16(head)).isPresent()
        || !isBinary(new String(head, UTF_8));
  }

  private static void refuseBinary(byte[] head) throws UnreadableFileException {
    String text = new String(head, UTF_8);
    if (text.startsWith("PK\3\4")) {
      throw new UnreadableFileException(
          "it is a workbook or an archive. If a workbook, name it .xlsx.");
    }
    if (isBinary(text)) {
      throw new UnreadableFileException("it is not text. Export it again as CSV or xlsx.");
    }
  }

  private static boolean isBinary(String text) {
    long controls =
        text.chars().filter(unit -> unit < ' ' && !Character.isWhitespace(unit)).count();
    return controls > 2 + text.length() / 50;
  }

  /** The first such line may lie deep in the file, and the others tell nothing. */
  private static byte[] linesBeyondAscii(Content content) throws IOException {
    ByteArrayOutputStream sample = new ByteArrayOutputStream();
    try (InputStream bytes = content.open()) {
      byte[] line = new byte[BLOCK];
      int length = 0;
      boolean telling = false;
      for (byte[] block = bytes.readNBytes(BLOCK);
          block.length > 0 && sample.size() < SAMPLE;
          block = bytes.readNBytes(BLOCK)) {
        for (byte next : block) {
          line[length++] = next;
          telling |= next < 0;
          if (next == '\n' || next == '\r' || length == BLOCK) {
            sample.write(line, 0, telling ? length : 0);
            length = 0;
            telling = false;
          }
        }
      }
      sample.write(line, 0, telling && sample.size() < SAMPLE ? length : 0);
    }
    return sample.toByteArray();
  }
}
