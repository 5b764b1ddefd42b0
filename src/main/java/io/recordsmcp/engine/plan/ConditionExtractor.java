package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.plan.ConstantFolder.Folded;
import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.engine.syntax.Expression.OfPeriod;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import java.time.ZoneId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the condition on one table that an expression implies, moving each NOT down to the leaves.
 */
final class ConditionExtractor {
  private static final int LONGEST_IN_LIST = 1_000;

  private record Resolved(Target target, DataType type) {}

  private final int read;
  private final ConstantFolder constants;
  private final JoinKeys joinKeys;
  private final ZoneId zone;

  /**
   * @param read the use of the table, as in {@link Expression.Origin}
   */
  ConditionExtractor(int read, ConstantFolder constants, JoinKeys joinKeys, ZoneId zone) {
    this.joinKeys = joinKeys;
    this.read = read;
    this.constants = constants;
    this.zone = zone;
  }

  /**
   * @param given conditions that the table's rows must meet as well
   */
  Optional<ImpliedCondition> impliedBy(
      Expression expression, boolean negated, List<Expression> given) {
    if (expression instanceof Expression.Not not) {
      return impliedBy(not.negated(), !negated, given);
    }
    if (expression instanceof Expression.And and) {
      return junction(
          and.parts(),
          !negated,
          negated,
          negated ? given : Stream.concat(and.parts().stream(), given.stream()).toList());
    }
    if (expression instanceof Expression.Or or) {
      return junction(or.parts(), negated, negated, given);
    }
    if (expression instanceof Expression.Compare compare) {
      Operator operator = negated ? opposite(compare.operator()) : compare.operator();
      return compare.left() instanceof OfPeriod period
          ? periods(period, given).flatMap(periods -> periods.compared(operator, compare.right()))
          : comparison(compare.left(), operator, compare.right());
    }
    if (expression instanceof Expression.In in && in.subject() instanceof OfPeriod period) {
      return periods(period, given)
          .filter(periods -> !negated)
          .flatMap(periods -> periods.among(in.values()));
    }
    if (expression instanceof Expression.InQuery in && !negated) {
      return column(in.subject())
          .flatMap(column -> joinKeys.of(in.keys()).map(keys -> among(column, keys)));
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
      List<Expression> parts, boolean all, boolean negated, List<Expression> given) {
    List<Optional<ImpliedCondition>> implied =
        parts.stream().map(part -> impliedBy(part, negated, given)).toList();
    return all ? ImpliedCondition.allOf(implied) : ImpliedCondition.anyOf(implied);
  }

  private Optional<ImpliedCondition> comparison(
      Expression subject, Operator operator, Expression other) {
    if (!(other instanceof Constant constant)) {
      return Optional.empty();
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

  private Optional<Periods> periods(OfPeriod period, List<Expression> given) {
    return period
        .column()
        .targetIn(read)
        .map(target -> new Periods(period, target, given, constants, zone));
  }

  private static ImpliedCondition among(Resolved column, List<Object> keys) {
    return new ImpliedCondition(
        keys.isEmpty() ? ImpliedCondition.NEVER : new Condition.In(column.target(), keys, false),
        false);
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
        ? constants.exact(constant, type)
        : Optional.empty();
  }

  private Optional<Resolved> column(Expression expression) {
    return expression instanceof Column column
        ? column.targetIn(read).map(target -> new Resolved(target, column.type()))
        : Optional.empty();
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
}
