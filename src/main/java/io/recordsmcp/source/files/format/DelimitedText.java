package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;

/** CSV, TSV and their kin. */
public final class DelimitedText {
  private static final int BEGINNING = 262_144;
  private static final Pattern LINE_NUMBER = Pattern.compile("line:? (\\d[\\d,]*\\d|\\d)");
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
    Encoding encoding = Encoding.detect(content, settings.encoding(), call);
    return new DelimitedText(content, encoding, usual).analyze(settings, call);
  }

  private ParsedTable analyze(ReadSettings settings, Call call) throws IOException {
    try {
      return table(TableDetector.of(grid(separator.format()), settings, call), settings, "");
    } catch (CSVException broken) {
      // Some programs put a backslash before a quote, and some quote nothing at all.
      if (beginning.contains("\\\"")) {
        try {
          Line.Opener escaped = grid(separator.format().builder().setEscape('\\').get());
          return table(TableDetector.of(escaped, settings, call), settings, ", with \\ escapes");
        } catch (CSVException stillBroken) {
          throw unpairedQuote(broken);
        }
      }
      if (quotesWholeCells()) {
        throw unpairedQuote(broken);
      }
      TableDetector unquoted =
          TableDetector.of(grid(separator.format().builder().setQuote(null).get()), settings, call);
      if (unquoted.firstOverlong() > 0) {
        throw unpairedQuote(broken);
      }
      return table(unquoted, settings, "; quotes do not pair up, so they count as text");
    }
  }

  private boolean quotesWholeCells() {
    String edge = Pattern.quote(String.valueOf(separator.symbol()));
    return Pattern.compile("(?m)(^|" + edge + ")\"[^\"]*+\"($|" + edge + ")")
        .matcher(beginning)
        .find();
  }

  private ParsedTable table(TableDetector detector, ReadSettings settings, String quoting) {
    String kind =
        "%s, %s-separated%s.".formatted(encoding.charset().name(), separator.name(), quoting);
    String shifted =
        detector.firstOverlong() == 0
            ? ""
            : "Row %d has more cells than the header, so its values may be in the wrong columns. Put quotes around cells that hold a %s."
                .formatted(detector.firstOverlong(), separator.name());
    return detector.table(
        settings.conventions().withHint(separator.hint()), kind, encoding.doubt(), shifted);
  }

  private Line.Opener grid(CSVFormat format) {
    Content bytes = content;
    Encoding decoding = encoding;
    boolean declared = separator.declared();
    // Copied to locals, so that a cached table does not hold on to the file's beginning.
    return () -> {
      Line.Reader lines = new DelimitedLines(decoding.open(bytes), format);
      if (declared) {
        lines.next();
      }
      return lines;
    };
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

  private static UnreadableFileException unpairedQuote(CSVException cause) {
    Matcher line = LINE_NUMBER.matcher(String.valueOf(cause.getMessage()));
    return new UnreadableFileException(
        "a quote%s is not closed, or text follows it. Inside a quoted cell, write a quote twice."
            .formatted(line.find() ? " at or before line " + line.group(1) : ""));
  }
}
