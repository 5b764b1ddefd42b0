package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts text into rows and cells. Spaces around a cell are dropped, unless it is in quotes. */
final class DelimitedLines implements Line.Reader {
  private static final int BLOCK = 65_536;
  private static final int END = -1;

  enum Quoting {
    /** A quote inside quotes is written twice. */
    DOUBLED,
    BACKSLASH,
    NONE,
    /** As DOUBLED, for a sample that may be cut off or have another separator. */
    LENIENT
  }

  /** A quote is not closed, or text follows it. */
  static final class UnpairedQuoteException extends IOException {
    private static final long serialVersionUID = 1L;

    final long line;

    UnpairedQuoteException(long line) {
      this.line = line;
    }
  }

  private final Reader text;
  private final char separator;
  private final Quoting quoting;
  private final PlainCsv plain;
  private final char[] block = new char[BLOCK];
  private final StringBuilder cell = new StringBuilder();
  private int position;
  private int limit;
  private long characters;
  private long rowCharacters;
  private long number;
  private long breaksInCells;
  private int width;

  DelimitedLines(Reader text, char separator, Quoting quoting) {
    this(text, separator, quoting, new PlainCsv(separator));
  }

  DelimitedLines(Reader text, char separator, Quoting quoting, PlainCsv plain) {
    this.text = text;
    this.separator = separator;
    this.quoting = quoting;
    this.plain = plain;
  }

  @Override
  public @Nullable Line next() throws IOException {
    rowCharacters = 0;
    int first = peek();
    if (first == END) {
      return null;
    }
    number++;
    List<Cell> cells = new ArrayList<>(width);
    do {
      cells.add(cell(cells.size()));
    } while (take(separator));
    take('\r');
    take('\n');
    width = cells.size();
    plain.sawLine(number, width, first == '\r' || first == '\n', characters);
    return new Line(number, cells).withoutPadding();
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private Cell cell(int column) throws IOException {
    int first = peek();
    boolean spaced = isSpace(first);
    for (; isSpace(first); first = peek()) {
      plain.sawDropped(block[position++], column);
    }
    String value;
    if (first == '"' && quoting != Quoting.NONE) {
      position++;
      value = quoted(column);
      plain.sawQuoted(value, column);
    } else {
      value = bare(column);
    }
    String unwrapped = unwrapped(value);
    Cell read = unwrapped.isEmpty() ? Cell.EMPTY : Cell.written(unwrapped);
    if ((spaced && first == '"')
        || (!value.isEmpty() && read.isBlank())
        || !unwrapped.equals(value)) {
      plain.sawIrregular();
    }
    return read;
  }

  private String bare(int column) throws IOException {
    int end = position;
    for (int last = limit; end < last; end++) {
      char next = block[end];
      if (next == separator || next == '\\' || (next <= '\r' && (next == '\n' || next == '\r'))) {
        break;
      }
    }
    String value;
    if (end < limit && endsCell(block[end])) {
      value = new String(block, position, end - position);
      position = end;
    } else {
      cell.setLength(0);
      while (peek() != END && !endsCell(block[position])) {
        append();
      }
      value = cell.toString();
    }
    int length = value.length();
    while (length > 0 && isSpace(value.charAt(length - 1))) {
      plain.sawDropped(value.charAt(--length), column);
    }
    return value.substring(0, length);
  }

  private String quoted(int column) throws IOException {
    long firstLine = number + breaksInCells;
    cell.setLength(0);
    while (!take('"') || peek() == '"') {
      if (peek() == END) {
        return unpaired(firstLine);
      }
      breaksInCells += peek() == '\n' ? 1 : 0;
      append();
    }
    while (isSpace(peek())) {
      position++;
      plain.sawIrregular();
    }
    return peek() == END || endsCell(block[position])
        ? cell.toString()
        : unpaired(number + breaksInCells) + bare(column);
  }

  private String unpaired(long line) throws UnpairedQuoteException {
    if (quoting != Quoting.LENIENT) {
      throw new UnpairedQuoteException(line);
    }
    return cell.toString();
  }

  private void append() throws IOException {
    char next = block[position++];
    if (next == '\\' && quoting == Quoting.BACKSLASH && peek() != END) {
      int control = "nrtbf".indexOf(block[position]);
      if (control >= 0 || peek() == '"' || peek() == '\\' || endsCell(block[position])) {
        next = control < 0 ? block[position] : "\n\r\t\b\f".charAt(control);
        position++;
      }
    }
    cell.append(next);
  }

  private boolean endsCell(char next) {
    return next == separator || next == '\n' || next == '\r';
  }

  private boolean isSpace(int next) {
    return (next <= ' ' || next > '~')
        && next != END
        && !endsCell((char) next)
        && Character.isWhitespace(next);
  }

  private boolean take(char mark) throws IOException {
    boolean there = peek() == mark;
    position += there ? 1 : 0;
    return there;
  }

  private int peek() throws IOException {
    return position < limit ? block[position] : refill();
  }

  private int refill() throws IOException {
    FileLimit.ROW_CHARACTERS.check(rowCharacters);
    position = 0;
    limit = Math.max(0, text.read(block));
    rowCharacters += limit;
    characters += limit;
    return limit == 0 ? END : block[0];
  }

  /**
   * Exports write ="00123", or add a tab, to keep Excel from rounding a code. Line breaks in a cell
   * follow the file's line ends, which say nothing about the cell. DOS ended files with Ctrl-Z.
   */
  static String unwrapped(String value) {
    if (value.isEmpty()
        || (value.charAt(0) > ' '
            && value.charAt(0) != '='
            && value.charAt(value.length() - 1) > ' '
            && value.indexOf('\r') < 0)) {
      return value;
    }
    if (value.length() > 2
        && value.startsWith("=\"")
        && value.indexOf('"', 2) == value.length() - 1) {
      return value.substring(2, value.length() - 1);
    }
    if (value.startsWith("\t") || value.endsWith("\t")) {
      return value.strip();
    }
    if (value.equals("\u001a")) {
      return "";
    }
    return value.indexOf('\r') < 0 ? value : value.replace("\r\n", "\n").replace('\r', '\n');
  }
}
