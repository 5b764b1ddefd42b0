package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Decimal;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.ZoneId;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers under one decimal mark, in the narrowest type that keeps every digit. */
final class NumberCandidate extends TypeCandidate {
  private static final int DIGITS_OF_ANY_LONG = 18;
  private static final int DIGITS_OF_ANY_DOUBLE = 15;

  /** More decimals than this are a printed double, and as DECIMAL would overflow in a product. */
  private static final int MOST_WRITTEN_DECIMALS = 12;

  private static final Pattern BARE_WITH_POINT =
      Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
  private static final Pattern BARE_WITH_COMMA = Pattern.compile("-?\\d+(,\\d+)?");

  private final DecimalMark mark;
  private final Pattern bare;
  private final Set<String> groupings = new TreeSet<>();
  private String unit = "";
  private String firstMarked = "";
  private String firstOpenEnded = "";
  private int wholeDigits;
  private int scale;
  private double sum;
  private boolean anyWithoutUnit;
  private boolean anyAmountWithLastSign;
  private long withLastSign;
  private boolean anyDressed;
  private boolean anyExponent;
  private boolean anyMultiplier;
  private boolean anyBeyondLong;
  private boolean anyBeyondDouble;

  NumberCandidate(DecimalMark mark) {
    this.mark = mark;
    this.bare = mark == DecimalMark.POINT ? BARE_WITH_POINT : BARE_WITH_COMMA;
  }

  DecimalMark mark() {
    return mark;
  }

  /** The first cell whose value depends on the decimal mark, or empty. */
  String firstMarked() {
    return firstMarked;
  }

  String unit() {
    return unit;
  }

  boolean hasDecimals() {
    return scale > 0;
  }

  /** Whether they could count days from 1900, as a spreadsheet does. */
  boolean likeDayNumbers() {
    return wholeDigits == 5 && sum / fits() > 25_000 && sum / fits() < 55_000;
  }

  /**
   * The first cell such as 50-, which means "and over" in a list of bands. Empty if the column
   * shows that it holds amounts, which ledgers write with their sign last.
   */
  String firstOpenEnded() {
    boolean amounts =
        anyAmountWithLastSign || (withLastSign < fits() && (scale > 0 || !groupings.isEmpty()));
    return amounts ? "" : firstOpenEnded;
  }

  boolean anyMultiplier() {
    return anyMultiplier;
  }

  @Override
  boolean learn(Cell cell) {
    ShortNumber simple = cell.shortNumber(mark);
    if (simple != null && unit.isEmpty() && (simple.scale() == 0 || !firstMarked.isEmpty())) {
      anyWithoutUnit |= simple.unscaled() != 0;
      wholeDigits = Math.max(wholeDigits, simple.wholeDigits());
      scale = simple.scale() > scale ? Math.max(scale, simple.neededScale()) : scale;
      sum += simple.doubleValue();
      return true;
    }
    WrittenNumber number = parse(cell);
    if (number == null || !learnUnit(number)) {
      return false;
    }
    String text = cell.text();
    anyDressed = anyDressed || (simple == null && !bare.matcher(text).matches());
    if (firstMarked.isEmpty()
        && cell.origin() != Cell.Origin.TYPED
        && (text.indexOf('.') >= 0 || text.indexOf(',') >= 0)) {
      firstMarked = cell.trimmed();
    }
    if (!number.grouping().isEmpty()) {
      groupings.add(number.grouping());
    }
    if (cell.trimmed().endsWith("-")) {
      firstOpenEnded = withLastSign++ == 0 ? cell.trimmed() : firstOpenEnded;
      anyAmountWithLastSign |= number.value().scale() > 1;
    }
    anyExponent |= number.hasExponent();
    anyMultiplier |= number.hasMultiplier();
    learnSize(number.value());
    return true;
  }

  /** VARCHAR where no number type would keep every digit. */
  @Override
  DataType type() {
    boolean huge = anyExponent && wholeDigits > DIGITS_OF_ANY_DOUBLE;
    if ((huge || scale > MOST_WRITTEN_DECIMALS) && !anyBeyondDouble) {
      return Scalar.DOUBLE;
    }
    if (scale == 0) {
      // Beside whole ids, 1.10101E+17 is one whose digits a spreadsheet has dropped.
      return anyBeyondLong || huge ? Scalar.VARCHAR : Scalar.BIGINT;
    }
    return wholeDigits + scale <= Decimal.PRECISION ? new Decimal(scale) : Scalar.VARCHAR;
  }

  @Override
  @Nullable Object read(Cell cell, DataType type, ZoneId zone) {
    ShortNumber simple = cell.shortNumber(mark);
    if (simple != null && simple.scale() == 0 && type == Scalar.BIGINT) {
      return simple.unscaled();
    }
    WrittenNumber written = simple == null ? parse(cell) : null;
    BigDecimal value = written == null ? null : written.value();
    value = simple == null ? value : simple.value();
    if (value == null) {
      return null;
    }
    if (type instanceof Decimal decimal) {
      return value.setScale(decimal.scale());
    }
    if (type == Scalar.BIGINT) {
      return value.longValueExact();
    }
    return value.doubleValue();
  }

  @Override
  Optional<UnaryOperator<String>> exactCast(ZoneId zone) {
    DataType type = type();
    if (anyDressed || (anyExponent && type != Scalar.DOUBLE)) {
      return Optional.empty();
    }
    // DuckDB parses and reads a decimal of up to 18 digits much faster.
    String narrow =
        type instanceof Decimal && Math.max(1, wholeDigits) + scale <= DIGITS_OF_ANY_LONG
            ? "DECIMAL(%d,%d)".formatted(DIGITS_OF_ANY_LONG, scale)
            : type.sql();
    // Adding 0 turns -0 into 0.
    String cast = "::" + narrow + (type == Scalar.DOUBLE ? " + 0::DOUBLE" : "");
    return Optional.of(text -> (mark == DecimalMark.COMMA ? replace(text, ",", ".") : text) + cast);
  }

  @Override
  Optional<String> routine() {
    if (type() == Scalar.DOUBLE || scale >= DIGITS_OF_ANY_LONG) {
      return Optional.empty();
    }
    String decimals =
        "([%s]%s)?".formatted(mark.symbol, scale == 0 ? "0+" : "\\d{1," + scale + "}0*");
    return Optional.of(
        "-?(0|[1-9]\\d{0,"
            + (DIGITS_OF_ANY_LONG - scale - 1)
            + "})"
            + (firstMarked.isEmpty() ? "" : decimals));
  }

  @Override
  String plural() {
    return "numbers";
  }

  @Override
  String cast(String column) {
    String bare = unit.isEmpty() ? column : replace(column, unit, "");
    for (String grouping : groupings) {
      bare = replace(bare, grouping, "");
    }
    bare = mark == DecimalMark.COMMA ? replace(bare, ",", ".") : bare;
    return "TRY_CAST(%s AS %s)"
        .formatted(bare, type() == Scalar.VARCHAR ? Scalar.DOUBLE.sql() : type().sql());
  }

  private static String replace(String sql, String part, String replacement) {
    return "replace(%s, %s, '%s')".formatted(sql, SqlText.literal(part), replacement);
  }

  private @Nullable WrittenNumber parse(Cell cell) {
    return WrittenNumber.parse(cell.plain(), markOf(cell));
  }

  private DecimalMark markOf(Cell cell) {
    return cell.origin() == Cell.Origin.TYPED ? DecimalMark.POINT : mark;
  }

  /** $5 may stand beside 5, but not beside €5; and 5% beside 0.05 would be off a hundredfold. */
  private boolean learnUnit(WrittenNumber number) {
    if (number.unit().isEmpty()) {
      boolean counts = number.value().signum() != 0;
      anyWithoutUnit |= counts;
      return !(counts && unit.equals("%"));
    }
    if (unit.isEmpty() && !(anyWithoutUnit && number.unit().equals("%"))) {
      unit = number.unit();
    }
    return unit.equals(number.unit());
  }

  private void learnSize(BigDecimal value) {
    int whole = value.precision() - value.scale();
    wholeDigits = Math.max(wholeDigits, whole);
    if (value.scale() > scale) {
      scale = Math.max(scale, value.stripTrailingZeros().scale());
    }
    double nearest = value.doubleValue();
    sum += nearest;
    anyBeyondLong |= whole > DIGITS_OF_ANY_LONG && value.toBigInteger().bitLength() >= Long.SIZE;
    if (!anyBeyondDouble && (value.precision() > DIGITS_OF_ANY_DOUBLE || nearest == 0)) {
      MathContext digits = new MathContext(value.stripTrailingZeros().precision());
      anyBeyondDouble =
          Double.isInfinite(nearest) || new BigDecimal(nearest, digits).compareTo(value) != 0;
    }
  }
}
