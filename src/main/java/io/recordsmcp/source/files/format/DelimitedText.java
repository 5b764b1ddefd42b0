package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.format.DelimitedLines.Quoting;
import io.recordsmcp.source.files.format.DelimitedLines.UnpairedQuoteException;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Line;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** CSV, TSV and their kin. */
public final class DelimitedText {
  private static final int BEGINNING = 262_144;
  private static final int TOP_BYTES = 2 * BEGINNING;
  private static final Pattern MARKUP = Pattern.compile("(?i)\\s*<(!doctype|html|\\?xml)");

  private final Content content;
  private final Encoding encoding;
  private final String beginning;
  private final Separator separator;

  private DelimitedText(Content content, Encoding encoding, char usual) throws IOException {
    this.content = content;
    this.encoding = encoding;
    this.beginning = beginning(content, encoding);
    if (MARKUP.matcher(beginning).lookingAt()) {
      throw new UnreadableFileException("it is a web page or XML. Export it again as CSV or xlsx.");
    }
    this.separator = Separator.detect(beginning, usual);
  }

  /**
   * Reads the whole file.
   *
   * @param usual the separator that the file's extension suggests
   */
  public static ParsedTable analyze(Content content, char usual, ReadSettings settings, Call call)
      throws IOException {
    return analyze(content, usual, 0, settings, call);
  }

  /**
   * @param table its place among the {@link #parts}
   */
  static ParsedTable analyze(
      Content content, char usual, int table, ReadSettings settings, Call call) throws IOException {
    Encoding encoding = Encoding.detect(content, settings.encoding(), call);
    DelimitedText text = new DelimitedText(content, encoding, usual);
    return text.analyze(table, text.hinted(settings), call);
  }

  /** Reads only the top of a large file. Empty unless that is a plain table in UTF-8. */
  static Optional<PlainTable> fromTop(
      Content.OfFile file, char usual, ReadSettings settings, Call call) throws IOException {
    if (Files.size(file.path()) < 2L * TOP_BYTES || file.isPacked()) {
      return Optional.empty();
    }
    byte[] bytes;
    try (InputStream all = file.open()) {
      bytes = all.readNBytes(TOP_BYTES);
    }
    int length = new String(bytes, ISO_8859_1).lastIndexOf('\n') + 1;
    Content top = () -> new ByteArrayInputStream(bytes, 0, length);
    Encoding encoding = Encoding.detect(top, settings.encoding(), call);
    if (!encoding.isSureUtf8()) {
      return Optional.empty();
    }
    DelimitedText text = new DelimitedText(top, encoding, usual);
    char symbol = text.separator.symbol();
    PlainCsv plain = new PlainCsv(symbol);
    GridTable table =
        GridTable.of(text.grid(Quoting.DOUBLED, plain), 0, "", text.hinted(settings), call);
    return table.extended(
        text.table(table, ""),
        plain,
        file,
        length,
        job -> PlainBytes.lastLine(file, encoding, symbol, job));
  }

  /**
   * Its tables. This reads only the top of the file, and leaves faults for the analysis to name.
   */
  static List<Part> parts(Content content, char usual, ReadSettings settings, Call call) {
    try (InputStream bytes = content.open()) {
      byte[] top = bytes.readNBytes(BEGINNING);
      Encoding encoding =
          Encoding.detect(() -> new ByteArrayInputStream(top), settings.encoding(), call);
      DelimitedText text = new DelimitedText(content, encoding, usual);
      return GridTable.parts(Part.WHOLE, text.grid(Quoting.DOUBLED), text.hinted(settings), call);
    } catch (IOException e) {
      return List.of(Part.WHOLE);
    }
  }

  private ReadSettings hinted(ReadSettings settings) {
    return new ReadSettings(
        settings.conventions().withHint(separator.hint()),
        settings.encoding(),
        settings.layout(),
        Map.of());
  }

  private ParsedTable analyze(int index, ReadSettings settings, Call call) throws IOException {
    try {
      PlainCsv plain = new PlainCsv(separator.symbol());
      GridTable table =
          GridTable.of(grid(Quoting.DOUBLED, plain), index, encoding.doubt(), settings, call);
      ParsedTable parsed = table(table, "");
      return content instanceof Content.OfFile file && encoding.isSureUtf8()
          ? parsed.with(table.bulk(plain, file))
          : parsed;
    } catch (UnpairedQuoteException broken) {
      // Some programs put a backslash before a quote, and some quote nothing at all.
      if (beginning.contains("\\\"")) {
        try {
          Grid escaped = grid(Quoting.BACKSLASH);
          return table(
              GridTable.of(escaped, index, encoding.doubt(), settings, call), ", with \\ escapes");
        } catch (UnpairedQuoteException stillBroken) {
          throw unpairedQuote(broken);
        }
      }
      if (quotesWholeCells()) {
        throw unpairedQuote(broken);
      }
      GridTable unquoted =
          GridTable.of(grid(Quoting.NONE), index, encoding.doubt(), settings, call);
      if (unquoted.firstOverlong() > 0) {
        throw unpairedQuote(broken);
      }
      return table(unquoted, "; quotes do not pair up, so they count as text");
    }
  }

  private boolean quotesWholeCells() {
    String edge = Pattern.quote(String.valueOf(separator.symbol()));
    return Pattern.compile("(?m)(^|" + edge + ")\"[^\"]*+\"($|" + edge + ")")
        .matcher(beginning)
        .find();
  }

  private ParsedTable table(GridTable table, String quoting) {
    String kind =
        "%s, %s-separated%s.".formatted(encoding.charset().name(), separator.name(), quoting);
    String shifted =
        table.firstOverlong() == 0
            ? ""
            : "Row %d has more cells than the header, so its values may be in the wrong columns. Put quotes around cells that hold a %s."
                .formatted(table.firstOverlong(), separator.name());
    return table.parsed(kind, shifted);
  }

  private Grid grid(Quoting quoting) {
    return grid(quoting, new PlainCsv(separator.symbol()));
  }

  private Grid grid(Quoting quoting, PlainCsv plain) {
    Content bytes = content;
    Encoding decoding = encoding;
    char symbol = separator.symbol();
    boolean declared = separator.declared();
    // Copied to locals, so that a cached table does not hold on to the file's beginning.
    Line.Opener opener =
        () -> {
          Line.Reader lines = new DelimitedLines(decoding.open(bytes), symbol, quoting, plain);
          if (declared) {
            lines.next();
          }
          return lines;
        };
    return new Grid(opener, List.of(), true);
  }

  private static String beginning(Content content, Encoding encoding) throws IOException {
    CharBuffer buffer = CharBuffer.allocate(BEGINNING);
    try (Reader text = encoding.open(content)) {
      int count = 0;
      while (count >= 0 && buffer.hasRemaining()) {
        count = text.read(buffer);
      }
    }
    return buffer.flip().toString();
  }

  private static UnreadableFileException unpairedQuote(UnpairedQuoteException cause) {
    return new UnreadableFileException(
        "a quote at or before line %d is not closed, or text follows it. Inside a quoted cell, write a quote twice."
            .formatted(cause.line));
  }
}
