package io.recordsmcp.engine.syntax;

import io.recordsmcp.spi.Condition.Operator;
import java.util.List;
import java.util.Optional;

/** As much of an expression as pushdown can use. All else is {@link Opaque}. */
public sealed interface Expression {
  /**
   * A reference to a column.
   *
   * @param names a column with the table before it, or the members after it, or both
   */
  record Column(List<String> names) implements Expression {}

  /**
   * Has one value for the whole statement.
   *
   * @param select a statement whose one column is that value
   * @param literal the String or Long, if that is all that was written
   */
  record Constant(ParseTree select, Optional<Object> literal) implements Expression {}

  /** The start of the day, month or other unit in which the column's value lies. */
  record Truncated(Column column, String unit) implements Expression {}

  record Compare(Expression left, Operator operator, Expression right) implements Expression {}

  record In(Expression subject, List<Expression> values) implements Expression {}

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
