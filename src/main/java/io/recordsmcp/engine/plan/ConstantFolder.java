package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Works out a constant as a value of the column that it is compared with. DuckDB does the sums. */
final class ConstantFolder {
  /**
   * @param exact false when the column's type cannot hold the constant, and this is only near it
   */
  record Folded(Object value, boolean exact) {}

  private static final Pattern WHOLE = Pattern.compile("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER");

  private static final Pattern WHOLE_DAY = Pattern.compile("[^:]*([ T]00:00(:00(\\.0+)?)?)?");

  private final CheckedWorkspace workspace;
  private final Map<List<Object>, Optional<Folded>> folded = new HashMap<>();

  ConstantFolder(CheckedWorkspace workspace) {
    this.workspace = workspace;
  }

  /** Empty for NULL, and wherever DuckDB would convert the column rather than the constant. */
  Optional<Folded> fold(Constant constant, DataType type) {
    return constant.otherBound().filter(other -> fold(other, type).isEmpty()).isPresent()
        ? Optional.empty()
        : folded.computeIfAbsent(
            List.of(constant.select(), type), unknown -> foldAnew(constant, type));
  }

  private Optional<Folded> foldAnew(Constant constant, DataType type) {
    Optional<Object> literal = constant.literal();
    if (literal.isPresent()
        && type == (literal.get() instanceof String ? Scalar.VARCHAR : Scalar.BIGINT)) {
      return Optional.of(new Folded(literal.get(), true));
    }
    if (type == Scalar.JSON || type instanceof DataType.Other) {
      return Optional.empty();
    }
    boolean nested = type instanceof DataType.ListOf || type instanceof DataType.Struct;
    if (literal.orElse(0) instanceof String text) {
      // A text literal takes the column's type. If it cannot, this fails before any request.
      Object value =
          workspace.select("SELECT CAST(?::VARCHAR AS %s)".formatted(type.sql()), text).only();
      return nested || !isOrdinary(value) ? Optional.empty() : ofText(text, value);
    }
    return nested ? Optional.empty() : evaluate(constant, type);
  }

  /**
   * The cast may have dropped places or a time of day. Those still count beside another constant,
   * and the places count always.
   */
  private static Optional<Folded> ofText(String text, Object value) {
    if (value instanceof LocalDate && !WHOLE_DAY.matcher(text).matches()) {
      return Optional.empty();
    }
    boolean rounded =
        (value instanceof Long || value instanceof BigDecimal)
            && SqlText.number(text)
                .filter(number -> number.compareTo(new BigDecimal(value.toString())) != 0)
                .isPresent();
    return Optional.of(new Folded(value, !rounded));
  }

  /** Also empty where the type cannot hold the constant. */
  Optional<Object> exact(Constant constant, DataType type) {
    return fold(constant, type).filter(Folded::exact).map(Folded::value);
  }

  private Optional<Folded> evaluate(Constant constant, DataType type) {

    try {
      Row row =
          workspace
              .select(
                  constant.select(),
                  sql ->
                      "SELECT typeof(c), TRY_CAST(c AS %1$s), TRY_CAST(c AS %1$s) = c FROM (%2$s) constant(c)"
                          .formatted(type.sql(), sql))
              .rows()
              .get(0);
      Object value = row.get(1);
      return value != null && isOrdinary(value) && comparesAs(String.valueOf(row.get(0)), type)
          ? Optional.of(new Folded(value, Boolean.TRUE.equals(row.get(2))))
          : Optional.empty();
    } catch (EngineException notComparable) {
      notComparable.rethrowUnlessOfStatement();
      return Optional.empty();
    }
  }

  /**
   * A DOUBLE beside a BIGINT column would turn the column into doubles, where neighbouring ids are
   * equal.
   */
  static boolean comparesAs(String constantType, DataType columnType) {
    boolean exactNumber =
        WHOLE.matcher(constantType).matches() || constantType.startsWith("DECIMAL");
    if (columnType instanceof DataType.Decimal) {
      return exactNumber;
    }
    return columnType instanceof Scalar scalar
        && switch (scalar) {
          case BIGINT -> exactNumber;
          case DOUBLE -> exactNumber || constantType.equals("DOUBLE");
          case DATE, TIMESTAMPTZ ->
              List.of("DATE", "TIMESTAMP", "TIMESTAMP WITH TIME ZONE").contains(constantType);
          case BOOLEAN, VARCHAR -> constantType.equals(columnType.sql());
          case JSON -> false;
        };
  }

  /** No vendor is sent infinity. */
  static boolean isOrdinary(Object value) {
    if (value instanceof Instant instant) {
      return isOrdinary(LocalDate.ofInstant(instant, ZoneOffset.UTC));
    }
    if (value instanceof LocalDate date) {
      return date.getYear() >= 1600 && date.getYear() <= 9999;
    }
    return !(value instanceof Double number) || Double.isFinite(number);
  }
}
