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
  private final char[] block = new char[BLOCK];
  private final StringBuilder cell = new StringBuilder();
  private int position;
  private int limit;
  private long rowCharacters;
  private long number;
  private long breaksInCells;
  private int width;

  DelimitedLines(Reader text, char separator, Quoting quoting) {
    this.text = text;
    this.separator = separator;
    this.quoting = quoting;
  }

  @Override
  public @Nullable Line next() throws IOException {
    rowCharacters = 0;
    if (peek() == END) {
      return null;
    }
    number++;
    List<Cell> cells = new ArrayList<>(width);
    do {
      while (isSpace(peek())) {
        position++;
      }
      String value = quoting != Quoting.NONE && take('"') ? quoted() : bare();
      cells.add(value.isEmpty() ? Cell.EMPTY : Cell.written(unwrapped(value)));
    } while (take(separator));
    take('\r');
    take('\n');
    width = cells.size();
    return new Line(number, cells).withoutPadding();
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private String bare() throws IOException {
    int end = position;
    while (end < limit && !endsCell(block[end]) && block[end] != '\\') {
      end++;
    }
    if (end < limit && block[end] != '\\') {
      String value = new String(block, position, end - position);
      position = end;
      return value.stripTrailing();
    }
    cell.setLength(0);
    while (peek() != END && !endsCell(block[position])) {
      append();
    }
    return cell.toString().stripTrailing();
  }

  private String quoted() throws IOException {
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
    }
    return peek() == END || endsCell(block[position])
        ? cell.toString()
        : unpaired(number + breaksInCells) + bare();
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
