package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.DecimalMark;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A line that is not blank, with the kind of each cell. */
final class TypedLine {
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  enum Kind {
    BLANK,
    PLACEHOLDER,
    WORD,
    NUMBER,
    DATE
  }

  private final Line line;
  private final long blankAbove;
  private final Kind[] kinds;
  private final double[] numbers;
  private int filled;
  private int numberCount;
  private int dateCount;
  private long shape;
  private long characters;

  /**
   * @param blankAbove how many blank rows part it from the line before
   */
  @SuppressWarnings("EnumOrdinal") // Any number will do that tells the kinds apart.
  TypedLine(Line line, long blankAbove, DecimalMark mark) {
    this.line = line;
    this.blankAbove = blankAbove;
    this.kinds = new Kind[line.span()];
    this.numbers = new double[kinds.length];
    for (int column = 0; column < kinds.length; column++) {
      Cell cell = line.cell(column);
      numbers[column] = cell.number(mark);
      Kind kind = Double.isNaN(numbers[column]) ? kindOf(cell) : Kind.NUMBER;
      kinds[column] = kind;
      filled += kind == Kind.BLANK ? 0 : 1;
      numberCount += kind == Kind.NUMBER ? 1 : 0;
      dateCount += kind == Kind.DATE ? 1 : 0;
      shape = shape * 1_000_003 + kind.ordinal() + 1;
      characters += cell.text().length() + 1;
    }
  }

  Line line() {
    return line;
  }

  long row() {
    return line.number();
  }

  long blankAbove() {
    return blankAbove;
  }

  int span() {
    return kinds.length;
  }

  int filled() {
    return filled;
  }

  int numberCount() {
    return numberCount;
  }

  /** How many numbers and dates it has. */
  int valueCount() {
    return numberCount + dateCount;
  }

  long characters() {
    return characters;
  }

  /** Equal for lines that have the same kind of cell in each column. */
  long shape() {
    return shape;
  }

  Kind kind(int column) {
    return column < kinds.length ? kinds[column] : Kind.BLANK;
  }

  /** NaN if the cell holds none. */
  double number(int column) {
    return column < numbers.length ? numbers[column] : Double.NaN;
  }

  String text(int column) {
    return line.cell(column).trimmed();
  }

  boolean isBlank(int column) {
    return kind(column) == Kind.BLANK;
  }

  boolean isWord(int column) {
    return kind(column) == Kind.WORD;
  }

  boolean isValue(int column) {
    return kind(column) == Kind.NUMBER || kind(column) == Kind.DATE;
  }

  boolean isYear(int column) {
    return kind(column) == Kind.NUMBER && YEAR.matcher(text(column)).matches();
  }

  boolean hasDate() {
    return dateCount > 0
        && filledColumns().anyMatch(column -> kind(column) == Kind.DATE && !continues(column));
  }

  /** Whether a formula sums up other rows into this cell. */
  boolean isComputed(int column) {
    return line.formulas().stream().anyMatch(summed -> summed.hasColumn(column));
  }

  /** Empty if it has none. */
  String firstWord() {
    return filledColumns()
        .filter(column -> isWord(column) && !continues(column))
        .mapToObj(this::text)
        .findFirst()
        .orElse("");
  }

  /** The first column that is filled. */
  int first() {
    int column = 0;
    while (isBlank(column)) {
      column++;
    }
    return column;
  }

  IntStream filledColumns() {
    return IntStream.range(0, span()).filter(column -> !isBlank(column));
  }

  List<String> texts() {
    return filledColumns().mapToObj(this::text).toList();
  }

  Optional<CellRange> mergeAt(int column) {
    return line.merges().stream().filter(merge -> merge.hasColumn(column)).findFirst();
  }

  /** Whether the cell only repeats one that is merged down into this row. */
  boolean continues(int column) {
    return !line.merges().isEmpty()
        && mergeAt(column).filter(merge -> merge.firstRow() < row()).isPresent();
  }

  /** "5 ('Total')". */
  String named() {
    return "%d (%s)".formatted(row(), quoted());
  }

  String quoted() {
    return SqlText.literal(Texts.oneLine(text(first()), 60));
  }

  /** Whether more than half of the cells that these lines fill in a column pass a test. */
  static boolean mostly(List<TypedLine> lines, int column, BiPredicate<TypedLine, Integer> test) {
    int lead = 0;
    for (TypedLine line : lines) {
      if (line.isWord(column) || line.isValue(column)) {
        lead += test.test(line, column) ? 1 : -1;
      }
    }
    return lead > 0;
  }

  /** The columns in which it has a word, and the lines below it have numbers or dates. */
  int[] wordsAboveValues(List<TypedLine> below) {
    return filledColumns()
        .filter(column -> isWord(column) && mostly(below, column, TypedLine::isValue))
        .toArray();
  }

  /** Whether a line below has the same text in one of these columns, as no name would be. */
  boolean recursIn(List<TypedLine> below, int[] columns) {
    return below.stream()
        .filter(other -> !other.texts().equals(texts()))
        .anyMatch(
            other ->
                IntStream.of(columns)
                    .anyMatch(at -> other.text(at).equals(text(at)) && !other.continues(at)));
  }

  private static Kind kindOf(Cell cell) {
    if (cell.isBlank()) {
      return Kind.BLANK;
    }
    if (cell.isDate()) {
      return Kind.DATE;
    }
    return cell.isPlaceholder() ? Kind.PLACEHOLDER : Kind.WORD;
  }
}
