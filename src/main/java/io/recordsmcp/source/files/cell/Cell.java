package io.recordsmcp.source.files.cell;

import io.recordsmcp.text.Texts;
import java.text.Normalizer;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A value before its column's type is known. */
public final class Cell {
  public static final Cell EMPTY = written("");

  private static final int LONGEST_PLACEHOLDER = 9;

  /** Dashes or dots, a spreadsheet's error, an abbreviation such as n/a or k.A., or a null. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile(
          "(?i)[-‐–—―−－_.…?？/／\\\\*:]{1,4}|#(?-i:[A-Z][A-Z/0]+)[!?]?|#{2,}|\\p{L}/\\p{L}|(\\p{L}\\."
              + " ?){1,2}\\p{L}\\.?|\\\\N");

  private static final Set<String> NULL_WORDS =
      Set.of("na", "nan", "null", "none", "tbd", "unknown", "无", "未知");

  public enum Origin {
    /** Text that may stand for anything, in any country's spelling. */
    WRITTEN,
    /** A number, truth value or date that the file marks as such, in JSON's or ISO's spelling. */
    TYPED,
    /** A JSON string. Its author could have written a number, and chose not to. */
    QUOTED
  }

  private final String text;
  private final Origin origin;

  // Nearly every value is one of these two. Many rules ask, so each is parsed once.
  private final @Nullable ShortNumber withPoint;
  private final @Nullable WrittenDate isoDate;

  public Cell(String text, Origin origin) {
    this.text = text;
    this.origin = origin;
    this.withPoint = ShortNumber.parse(text, DecimalMark.POINT);
    this.isoDate = withPoint == null ? WrittenDate.iso(text) : null;
  }

  public static Cell written(String text) {
    return new Cell(text, Origin.WRITTEN);
  }

  public static Cell typed(String text) {
    return new Cell(text, Origin.TYPED);
  }

  public String text() {
    return text;
  }

  public Origin origin() {
    return origin;
  }

  @Nullable ShortNumber shortNumber(DecimalMark mark) {
    if (mark == DecimalMark.POINT || origin == Origin.TYPED) {
      return withPoint;
    }
    return withPoint != null && withPoint.scale() == 0 ? withPoint : ShortNumber.parse(text, mark);
  }

  @Nullable WrittenDate isoDate() {
    return isoDate;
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

  /** Trimmed, without a text mark, and with １２．５ from a Chinese keyboard as 12.5. */
  String plain() {
    String bare = hasTextMark() ? trimmed().substring(1) : trimmed();
    for (int index = 0; index < bare.length(); index++) {
      char next = bare.charAt(index);
      if (next >= '０' && next <= '９') {
        return Normalizer.normalize(bare, Normalizer.Form.NFKC);
      }
    }
    return bare;
  }

  public boolean isBlank() {
    return withPoint == null
        && (text.isEmpty() || (isSpace(text.charAt(0)) && trimmed().isEmpty()));
  }

  /** Exports put ` or ' before a value, to keep a spreadsheet from changing it. */
  boolean hasTextMark() {
    return withPoint == null
        && origin == Origin.WRITTEN
        && text.length() > 1
        && (text.charAt(0) == '`' || text.charAt(0) == '\'');
  }

  /** Whether it has the form of what people write in place of a missing value. */
  public boolean isPlaceholder() {
    if (origin != Origin.WRITTEN || text.length() > LONGEST_PLACEHOLDER || isBlank()) {
      return false;
    }
    String bare = trimmed();
    boolean word =
        Character.isLetterOrDigit(bare.charAt(0))
            && Character.isLetterOrDigit(bare.charAt(Math.min(1, bare.length() - 1)));
    if (word) {
      return (bare.length() > 1 || bare.charAt(0) > 0x7f) && NULL_WORDS.contains(Texts.fold(bare));
    }
    return PLACEHOLDER.matcher(bare).matches();
  }

  public boolean isNumber() {
    return !Double.isNaN(number(DecimalMark.POINT));
  }

  /** NaN if it is none under either decimal mark. */
  public double number(DecimalMark likely) {
    DecimalMark mark = origin == Origin.TYPED ? DecimalMark.POINT : likely;
    ShortNumber simple = shortNumber(mark);
    if (simple != null) {
      return simple.doubleValue();
    }
    if (isoDate != null
        || text.isEmpty()
        || Character.isLetter(text.charAt(0))
        || WrittenNumber.hasInnerHyphen(text)) {
      return Double.NaN;
    }
    WrittenNumber number = WrittenNumber.parse(plain(), mark);
    number = number == null ? WrittenNumber.parse(plain(), mark.other()) : number;
    return number == null ? Double.NaN : number.value().doubleValue();
  }

  public boolean isDate() {
    if (isoDate != null) {
      return true;
    }
    return WrittenDate.isPossible(text)
        && (WrittenDate.parse(plain(), DateOrder.DMY) != null
            || WrittenDate.parse(plain(), DateOrder.MDY) != null);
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
