package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.plan.ColumnResolver.Resolved;
import io.recordsmcp.engine.plan.ConstantFolder.Folded;
import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.time.ZoneId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Finds the condition on one table that an expression implies, moving each NOT down to the leaves.
 */
final class ConditionExtractor {
  private static final int LONGEST_IN_LIST = 1_000;

  private final ColumnResolver names;
  private final ConstantFolder constants;
  private final ZoneId zone;

  ConditionExtractor(ColumnResolver names, ConstantFolder constants, ZoneId zone) {
    this.names = names;
    this.constants = constants;
    this.zone = zone;
  }

  Optional<ImpliedCondition> impliedBy(Expression expression, boolean negated) {
    if (expression instanceof Expression.Not not) {
      return impliedBy(not.negated(), !negated);
    }
    if (expression instanceof Expression.And and) {
      return junction(and.parts(), !negated, negated);
    }
    if (expression instanceof Expression.Or or) {
      return junction(or.parts(), negated, negated);
    }
    if (expression instanceof Expression.Compare compare) {
      Operator operator = negated ? opposite(compare.operator()) : compare.operator();
      return compare.left() instanceof Constant
          ? comparison(compare.right(), mirrored(operator), compare.left())
          : comparison(compare.left(), operator, compare.right());
    }
    if (expression instanceof Expression.In in) {
      return column(in.subject()).flatMap(column -> in(column, in.values(), negated));
    }
    if (expression instanceof Expression.IsNull isNull) {
      return column(isNull.subject())
          .flatMap(
              column -> ImpliedCondition.exactly(new Condition.IsNull(column.target(), negated)));
    }
    if (expression instanceof Expression.HoldsText holds && !negated) {
      return column(holds.subject()).flatMap(column -> holdsText(column, holds));
    }
    if (expression instanceof Expression.HoldsElement holds && !negated) {
      return column(holds.list()).flatMap(column -> holdsElement(column, holds.element()));
    }
    return column(expression)
        .filter(column -> column.type() == Scalar.BOOLEAN)
        .flatMap(
            column ->
                ImpliedCondition.exactly(
                    new Comparison(column.target(), Operator.EQUAL, !negated)));
  }

  private Optional<ImpliedCondition> junction(
      List<Expression> parts, boolean all, boolean negated) {
    List<Optional<ImpliedCondition>> implied =
        parts.stream().map(part -> impliedBy(part, negated)).toList();
    return all ? ImpliedCondition.allOf(implied) : ImpliedCondition.anyOf(implied);
  }

  private Optional<ImpliedCondition> comparison(
      Expression subject, Operator operator, Expression other) {
    if (!(other instanceof Constant constant)) {
      return Optional.empty();
    }
    if (subject instanceof Expression.Truncated truncated) {
      return column(truncated.column())
          .flatMap(column -> withinUnit(column, truncated.unit(), operator, constant));
    }
    return column(subject)
        .flatMap(
            column ->
                constants
                    .fold(constant, column.type())
                    .flatMap(value -> comparison(column, operator, value)));
  }

  /**
   * No value of the column lies between a constant and its nearest one, so an inclusive bound there
   * loses nothing.
   */
  private static Optional<ImpliedCondition> comparison(
      Resolved column, Operator operator, Folded folded) {
    if (folded.exact()) {
      return ImpliedCondition.exactly(new Comparison(column.target(), operator, folded.value()));
    }
    return switch (operator) {
      case EQUAL, NOT_EQUAL -> Optional.empty();
      case LESS, LESS_OR_EQUAL -> bound(column, Operator.LESS_OR_EQUAL, folded.value());
      case GREATER, GREATER_OR_EQUAL -> bound(column, Operator.GREATER_OR_EQUAL, folded.value());
    };
  }

  /** A value lies at or after the start of its unit, and less than one unit after it. */
  private Optional<ImpliedCondition> withinUnit(
      Resolved column, String unit, Operator operator, Constant constant) {
    // DuckDB reads any longer text differently as a DATE and as an instant.
    boolean oneReading =
        constant
            .literal()
            .map(text -> text.toString().matches("\\d{4}-\\d\\d-\\d\\d"))
            .orElse(true);
    if (!oneReading || (column.type() != Scalar.DATE && column.type() != Scalar.TIMESTAMPTZ)) {
      return Optional.empty();
    }
    Optional<Object> start = constants.fold(constant, column.type()).map(Folded::value);
    Optional<ImpliedCondition> from =
        start.flatMap(value -> bound(column, Operator.GREATER_OR_EQUAL, value));
    Optional<ImpliedCondition> until =
        start.flatMap(value -> bound(column, Operator.LESS, oneLater(value, unit)));
    return switch (operator) {
      case EQUAL -> ImpliedCondition.allOf(List.of(from, until));
      case NOT_EQUAL -> Optional.empty();
      case LESS, LESS_OR_EQUAL -> until;
      case GREATER, GREATER_OR_EQUAL -> from;
    };
  }

  private Object oneLater(Object start, String unit) {
    Period length =
        switch (unit) {
          case "day" -> Period.ofDays(1);
          case "week" -> Period.ofWeeks(1);
          case "month" -> Period.ofMonths(1);
          case "quarter" -> Period.ofMonths(3);
          default -> Period.ofYears(1);
        };
    return start instanceof LocalDate date
        ? date.plus(length)
        : ((Instant) start).atZone(zone).plus(length).toInstant();
  }

  private static Optional<ImpliedCondition> bound(
      Resolved column, Operator operator, Object value) {
    return Optional.of(
        new ImpliedCondition(new Comparison(column.target(), operator, value), false));
  }

  private Optional<ImpliedCondition> in(
      Resolved column, List<Expression> written, boolean negated) {
    if (written.size() > LONGEST_IN_LIST) {
      return Optional.empty();
    }
    Set<Object> values = new LinkedHashSet<>();
    for (Expression item : written) {
      Optional<Object> value = exactValue(item, column.type());
      if (value.isEmpty()) {
        return Optional.empty();
      }
      values.add(value.get());
    }
    return ImpliedCondition.exactly(
        new Condition.In(column.target(), List.copyOf(values), negated));
  }

  private static Optional<ImpliedCondition> holdsText(Resolved column, Expression.HoldsText holds) {
    if (column.type().equals(new DataType.ListOf(Scalar.VARCHAR))) {
      // Of the text tests, only contains() binds to a list.
      return ImpliedCondition.exactly(new Condition.HasElement(column.target(), holds.part()));
    }
    return column.type() == Scalar.VARCHAR && !holds.part().isEmpty()
        ? Optional.of(
            new ImpliedCondition(
                new Condition.Contains(column.target(), holds.part(), holds.ignoreCase()),
                holds.onlyThat()))
        : Optional.empty();
  }

  private Optional<ImpliedCondition> holdsElement(Resolved column, Expression element) {
    return column.type() instanceof DataType.ListOf list
        ? exactValue(element, list.element())
            .flatMap(
                value -> ImpliedCondition.exactly(new Condition.HasElement(column.target(), value)))
        : Optional.empty();
  }

  private Optional<Object> exactValue(Expression expression, DataType type) {
    return expression instanceof Constant constant
        ? constants.fold(constant, type).filter(Folded::exact).map(Folded::value)
        : Optional.empty();
  }

  private Optional<Resolved> column(Expression expression) {
    return expression instanceof Column column ? names.resolve(column.names()) : Optional.empty();
  }

  private static Operator opposite(Operator operator) {
    return switch (operator) {
      case EQUAL -> Operator.NOT_EQUAL;
      case NOT_EQUAL -> Operator.EQUAL;
      case LESS -> Operator.GREATER_OR_EQUAL;
      case LESS_OR_EQUAL -> Operator.GREATER;
      case GREATER -> Operator.LESS_OR_EQUAL;
      case GREATER_OR_EQUAL -> Operator.LESS;
    };
  }

  private static Operator mirrored(Operator operator) {
    return switch (operator) {
      case EQUAL, NOT_EQUAL -> operator;
      case LESS -> Operator.GREATER;
      case LESS_OR_EQUAL -> Operator.GREATER_OR_EQUAL;
      case GREATER -> Operator.LESS;
      case GREATER_OR_EQUAL -> Operator.LESS_OR_EQUAL;
    };
  }
}
