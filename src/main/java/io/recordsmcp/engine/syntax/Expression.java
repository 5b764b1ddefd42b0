package io.recordsmcp.engine.syntax;

import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import java.util.List;
import java.util.Optional;

/** As much of an expression as pushdown can use. All else is {@link Opaque}. */
public sealed interface Expression {
  /**
   * A value that comes unchanged from a table, through any subqueries and CTEs, or is NULL.
   *
   * @param origins several where it comes out of a UNION or the like
   */
  record Column(List<Origin> origins, DataType type) implements Expression {
    public Optional<Target> targetIn(int read) {
      return origins.stream().filter(origin -> origin.read() == read).map(Origin::target).findAny();
    }
  }

  /**
   * A field, or a member of one.
   *
   * @param read its table's index in {@link Lineage#reads}
   */
  record Origin(int read, Target target) {}

  /**
   * Has one value for the whole statement.
   *
   * @param select a statement whose one column is that value
   * @param literal the String or Long, if that is all that was written
   * @param otherBound of a BETWEEN, whose type decides how this one compares too
   */
  record Constant(ParseTree select, Optional<Object> literal, Optional<Constant> otherBound)
      implements Expression {}

  /** Names the day, month or other unit in which a column's value lies. */
  sealed interface OfPeriod extends Expression {
    Column column();
  }

  /** The start of that unit. */
  record Truncated(Column column, String unit) implements OfPeriod {}

  /** The number of the year, of its quarter or month, or of that month's day. */
  record DatePart(Column column, String unit) implements OfPeriod {}

  /** What strftime gives. */
  record Formatted(Column column, String format) implements OfPeriod {}

  record Compare(Expression left, Operator operator, Expression right) implements Expression {}

  record In(Expression subject, List<Expression> values) implements Expression {}

  /** A test that a value can only pass if it is among the query's. */
  record InQuery(Expression subject, KeyQuery keys) implements Expression {}

  record IsNull(Expression subject) implements Expression {}

  /**
   * A test that text can only pass if it holds this part.
   *
   * @param onlyThat whether holding the part is the whole test, as in LIKE '%part%' but not LIKE
   *     'part%'
   */
  record HoldsText(Expression subject, String part, boolean ignoreCase, boolean onlyThat)
      implements Expression {}

  record HoldsElement(Expression list, Expression element) implements Expression {}

  record And(List<Expression> parts) implements Expression {}

  record Or(List<Expression> parts) implements Expression {}

  record Not(Expression negated) implements Expression {}

  record Opaque() implements Expression {}
}
