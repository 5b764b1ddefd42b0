package io.recordsmcp.engine.plan;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Writes conditions as SQL that means the same, and that no value can make fail.
 *
 * @param columns gives the SQL for a field or member
 */
public record ConditionSql(Function<Target, String> columns) {
  /** For a table whose columns are the fields. */
  public static final ConditionSql PLAIN =
      new ConditionSql(target -> path(SqlText.quoted(target.field()), target.members()));

  public static String path(String column, List<String> members) {
    return Stream.concat(Stream.of(column), members.stream().map(SqlText::quoted))
        .collect(joining("."));
  }

  /** Empty for no conditions. */
  public String where(List<Condition> conditions) {
    return conditions.isEmpty() ? "" : " WHERE " + join(conditions, " AND ");
  }

  private String join(List<Condition> parts, String junction) {
    return parts.stream().map(this::sql).collect(joining(junction, "(", ")"));
  }

  private String sql(Condition condition) {
    if (condition instanceof Condition.And and) {
      return join(and.parts(), " AND ");
    }
    if (condition instanceof Condition.Or or) {
      return join(or.parts(), " OR ");
    }
    String column = columns.apply(((Condition.Leaf) condition).target());
    if (condition instanceof Condition.Comparison test) {
      return column + " " + symbol(test.operator()) + " " + literal(test.value());
    }
    if (condition instanceof Condition.In test) {
      return test.values().stream()
          .map(ConditionSql::literal)
          .collect(joining(", ", column + (test.negated() ? " NOT IN (" : " IN ("), ")"));
    }
    if (condition instanceof Condition.Contains test) {
      // A part that ignores letter case comes from a pattern, and so holds no wildcard.
      return test.ignoreCase()
          ? column + " ILIKE " + literal("%" + test.part() + "%")
          : "contains(%s, %s)".formatted(column, literal(test.part()));
    }
    if (condition instanceof Condition.HasElement test) {
      return "list_contains(%s, %s)".formatted(column, literal(test.element()));
    }
    return column + (((Condition.IsNull) condition).negated() ? " IS NOT NULL" : " IS NULL");
  }

  private static String symbol(Condition.Operator operator) {
    return switch (operator) {
      case EQUAL -> "=";
      case NOT_EQUAL -> "<>";
      case LESS -> "<";
      case LESS_OR_EQUAL -> "<=";
      case GREATER -> ">";
      case GREATER_OR_EQUAL -> ">=";
    };
  }

  private static String literal(Object value) {
    if (value instanceof String text) {
      return text.indexOf('\0') < 0
          ? SqlText.literal(text)
          : "(" + SqlText.literal(text).replace("\0", "' || chr(0) || '") + ")";
    }
    if (value instanceof BigDecimal number) {
      return "'%s'::DECIMAL(38,%d)".formatted(number.toPlainString(), Math.max(0, number.scale()));
    }
    if (value instanceof Double) {
      return "'" + value + "'::DOUBLE";
    }
    if (value instanceof Instant || value instanceof LocalDate) {
      return (value instanceof Instant ? "TIMESTAMPTZ '" : "DATE '") + value + "'";
    }
    return value.toString();
  }
}
