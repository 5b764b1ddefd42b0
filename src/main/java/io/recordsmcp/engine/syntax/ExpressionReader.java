package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.And;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Compare;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.engine.syntax.Expression.DatePart;
import io.recordsmcp.engine.syntax.Expression.Formatted;
import io.recordsmcp.engine.syntax.Expression.HoldsElement;
import io.recordsmcp.engine.syntax.Expression.HoldsText;
import io.recordsmcp.engine.syntax.Expression.In;
import io.recordsmcp.engine.syntax.Expression.InQuery;
import io.recordsmcp.engine.syntax.Expression.IsNull;
import io.recordsmcp.engine.syntax.Expression.Not;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.engine.syntax.Expression.Or;
import io.recordsmcp.engine.syntax.Expression.Truncated;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.text.Texts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads expression nodes as {@link Expression}s. */
final class ExpressionReader {
  private static final Map<String, Operator> OPERATORS =
      Map.of(
          "COMPARE_EQUAL", Operator.EQUAL,
          "COMPARE_NOTEQUAL", Operator.NOT_EQUAL,
          "COMPARE_LESSTHAN", Operator.LESS,
          "COMPARE_LESSTHANOREQUALTO", Operator.LESS_OR_EQUAL,
          "COMPARE_GREATERTHAN", Operator.GREATER,
          "COMPARE_GREATERTHANOREQUALTO", Operator.GREATER_OR_EQUAL);
  private static final Set<String> CONSTANT_CLASSES =
      Set.of("", "CONSTANT", "CAST", "OPERATOR", "CASE", "COMPARISON", "CONJUNCTION");
  private static final Set<String> UNITS = Set.of("day", "week", "month", "quarter", "year");
  private static final Set<String> PARTS = Set.of("day", "month", "quarter", "year");

  private final Function<List<String>, Expression> columns;
  private final Ctes ctes;

  /**
   * @param columns tells what the names in a column reference mean
   */
  ExpressionReader(Function<List<String>, Expression> columns, Ctes ctes) {
    this.columns = columns;
    this.ctes = ctes;
  }

  /** The parts that must all hold. */
  static List<Expression> parts(Expression expression) {
    return expression instanceof And and
        ? and.parts().stream().flatMap(part -> parts(part).stream()).toList()
        : List.of(expression);
  }

  static boolean isConstant(JsonNode expression) {
    return Nodes.all(expression).stream().allMatch(ExpressionReader::keepsConstant);
  }

  static boolean readsClock(JsonNode node) {
    List<String> path = Nodes.is(node, "COLUMN_REF") ? Nodes.columnPath(node) : List.of();
    return (path.size() == 1 && Statement.CLOCK_WORDS.contains(Texts.fold(path.get(0))))
        || Functions.CLOCK.contains(Nodes.functionName(node));
  }

  private static boolean keepsConstant(JsonNode node) {
    if (Nodes.is(node, "FUNCTION")) {
      String name = Nodes.functionName(node);
      return Nodes.receiver(node).isEmpty()
          && Stream.of(Functions.VOLATILE, Functions.AGGREGATES, Functions.TABLES)
              .noneMatch(group -> group.contains(name));
    }
    return CONSTANT_CLASSES.contains(Nodes.text(node, "class")) || readsClock(node);
  }

  Expression read(JsonNode node) {
    if (isConstant(node)) {
      Optional<Object> literal =
          Stream.<Object>concat(
                  Nodes.stringLiteral(node).stream(), Nodes.integerLiteral(node).stream().boxed())
              .findFirst();
      return new Constant(new ParseTree(Nodes.selectOf(node)), literal, Optional.empty());
    }
    if (!Nodes.columnPath(node).isEmpty()) {
      return columns.apply(Nodes.columnPath(node));
    }
    Operator operator = OPERATORS.get(Nodes.type(node));
    if (operator != null) {
      return compare(node.path("left"), operator, node.path("right"));
    }
    return switch (Nodes.type(node)) {
      case "CONJUNCTION_AND" -> new And(children(node));
      case "CONJUNCTION_OR" -> new Or(children(node));
      case "OPERATOR_NOT" -> new Not(first(node));
      case "OPERATOR_IS_NULL" -> new IsNull(first(node));
      case "OPERATOR_IS_NOT_NULL" -> new Not(new IsNull(first(node)));
      case "COMPARE_IN" -> in(node);
      case "COMPARE_NOT_IN" -> new Not(in(node));
      case "COMPARE_BETWEEN" -> between(node);
      case "SUBQUERY" ->
          Nodes.text(node, "comparison_type").equals("COMPARE_EQUAL")
              ? inQuery(node.path("child"), node)
              : new Opaque();
      case "OPERATOR_CAST" ->
          Nodes.text(node.path("cast_type"), "id").equals("DATE")
              ? truncated(node.path("child"), "day")
              : new Opaque();
      case "FUNCTION" -> Nodes.receiver(node).isEmpty() ? function(node) : new Opaque();
      default -> new Opaque();
    };
  }

  /** A constant or a subquery comes to stand on the right. */
  private Expression compare(JsonNode left, Operator operator, JsonNode right) {
    if ((isConstant(left) || isScalarQuery(left)) && !isConstant(right) && !isScalarQuery(right)) {
      return compare(right, mirrored(operator), left);
    }
    return operator == Operator.EQUAL && isScalarQuery(right)
        ? inQuery(left, right)
        : new Compare(read(left), operator, read(right));
  }

  private static boolean isScalarQuery(JsonNode node) {
    return Nodes.text(node, "subquery_type").equals("SCALAR");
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

  private Expression inQuery(JsonNode subject, JsonNode subquery) {
    JsonNode query = subquery.path("subquery").path("node");
    return new InQuery(
        read(subject), new KeyQuery(() -> ctes.around(TopRows.withTies(query).orElse(query))));
  }

  private Expression function(JsonNode node) {
    Optional<String> text = Nodes.stringLiteral(Nodes.child(node, 1));
    String unit = Texts.fold(Nodes.stringLiteral(Nodes.child(node, 0)).orElse(""));
    return switch (Nodes.functionName(node)) {
      case "~~" -> text.map(pattern -> like(first(node), pattern, false)).orElseGet(Opaque::new);
      case "~~*" -> text.map(pattern -> like(first(node), pattern, true)).orElseGet(Opaque::new);
      case "contains" ->
          text.<Expression>map(part -> new HoldsText(first(node), part, false, true))
              .orElseGet(Opaque::new);
      case "starts_with", "prefix", "ends_with", "suffix" ->
          text.<Expression>map(part -> new HoldsText(first(node), part, false, false))
              .orElseGet(Opaque::new);
      case "list_contains", "array_contains", "list_has", "array_has" ->
          new HoldsElement(first(node), read(Nodes.child(node, 1)));
      case "date_trunc", "datetrunc" -> truncated(Nodes.child(node, 1), unit);
      case "date_part", "datepart" -> part(Nodes.child(node, 1), unit);
      case "year", "quarter", "month", "day" ->
          part(Nodes.child(node, 0), Nodes.functionName(node));
      case "strftime" ->
          day(Nodes.child(node, 0))
              .flatMap(column -> text.<Expression>map(format -> new Formatted(column, format)))
              .orElseGet(Opaque::new);
      default -> new Opaque();
    };
  }

  private static Expression like(Expression subject, String pattern, boolean ignoreCase) {
    String part =
        Arrays.stream(pattern.split("[%_]", -1))
            .max(Comparator.comparingInt(String::length))
            .orElse("");
    return new HoldsText(subject, part, ignoreCase, pattern.equals("%" + part + "%"));
  }

  private Expression truncated(JsonNode operand, String unit) {
    return day(operand)
        .filter(column -> UNITS.contains(unit))
        .<Expression>map(column -> new Truncated(column, unit))
        .orElseGet(Opaque::new);
  }

  private Expression part(JsonNode operand, String unit) {
    return day(operand)
        .filter(column -> PARTS.contains(unit))
        .<Expression>map(column -> new DatePart(column, unit))
        .orElseGet(Opaque::new);
  }

  /** A column of dates or instants, if the operand is it or its day. */
  private Optional<Column> day(JsonNode operand) {
    Expression value = read(operand);
    if (value instanceof Truncated truncated && truncated.unit().equals("day")) {
      return Optional.of(truncated.column());
    }
    return value instanceof Column column
            && (column.type() == Scalar.DATE || column.type() == Scalar.TIMESTAMPTZ)
        ? Optional.of(column)
        : Optional.empty();
  }

  /** DuckDB brings all three operands to one type, so a bound means little without the other. */
  private Expression between(JsonNode node) {
    if (!(read(node.path("lower")) instanceof Constant lower
        && read(node.path("upper")) instanceof Constant upper)) {
      return new Opaque();
    }
    Expression subject = read(node.path("input"));
    return new And(
        List.of(
            new Compare(subject, Operator.GREATER_OR_EQUAL, beside(lower, upper)),
            new Compare(subject, Operator.LESS_OR_EQUAL, beside(upper, lower))));
  }

  private static Constant beside(Constant bound, Constant other) {
    return new Constant(bound.select(), bound.literal(), Optional.of(other));
  }

  private Expression in(JsonNode node) {
    List<Expression> children = children(node);
    return new In(children.get(0), children.subList(1, children.size()));
  }

  private Expression first(JsonNode node) {
    return read(Nodes.child(node, 0));
  }

  private List<Expression> children(JsonNode node) {
    return node.path("children").valueStream().map(this::read).toList();
  }
}
