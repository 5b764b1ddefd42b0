package io.recordsmcp.source.files.cell;

import java.text.Normalizer;

/** A value before its column's type is known. */
public record Cell(String text, Origin origin) {
  public static final Cell EMPTY = written("");

  public enum Origin {
    /** Text that may stand for anything, in any country's spelling. */
    WRITTEN,
    /** A number, truth value or date that the file marks as such, in JSON's or ISO's spelling. */
    TYPED,
    /** A JSON string. Its author could have written a number, and chose not to. */
    QUOTED
  }

  public static Cell written(String text) {
    return new Cell(text, Origin.WRITTEN);
  }

  public static Cell typed(String text) {
    return new Cell(text, Origin.TYPED);
  }

  /** The text without the spaces around it, no-break spaces among them. */
  public String trimmed() {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (start < end && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** Trimmed, and with １２．５ from a Chinese keyboard as 12.5. */
  String plain() {
    String bare = trimmed();
    for (int index = 0; index < bare.length(); index++) {
      char next = bare.charAt(index);
      if (next >= '０' && next <= '９') {
        return Normalizer.normalize(bare, Normalizer.Form.NFKC);
      }
    }
    return bare;
  }

  public boolean isBlank() {
    return text.isEmpty() || (isSpace(text.charAt(0)) && trimmed().isEmpty());
  }

  public boolean isNumber() {
    return WrittenNumber.parse(plain(), DecimalMark.POINT) != null
        || WrittenNumber.parse(plain(), DecimalMark.COMMA) != null;
  }

  public boolean isDate() {
    return WrittenDate.parse(plain(), DateOrder.DMY) != null
        || WrittenDate.parse(plain(), DateOrder.MDY) != null;
  }

  /** Whether this reads as a number or a date, which a column's name seldom does. */
  public boolean isValue() {
    return isNumber() || isDate();
  }

  private static boolean isSpace(char character) {
    boolean printable = character > ' ' && character < 0x7f;
    return !printable && (Character.isWhitespace(character) || Character.isSpaceChar(character));
  }
}
