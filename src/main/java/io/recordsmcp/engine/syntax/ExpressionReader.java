package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.And;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Expression.Compare;
import io.recordsmcp.engine.syntax.Expression.Constant;
import io.recordsmcp.engine.syntax.Expression.HoldsElement;
import io.recordsmcp.engine.syntax.Expression.HoldsText;
import io.recordsmcp.engine.syntax.Expression.In;
import io.recordsmcp.engine.syntax.Expression.IsNull;
import io.recordsmcp.engine.syntax.Expression.Not;
import io.recordsmcp.engine.syntax.Expression.Opaque;
import io.recordsmcp.engine.syntax.Expression.Or;
import io.recordsmcp.engine.syntax.Expression.Truncated;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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

  private ExpressionReader() {}

  /** The parts that must all hold; none for an absent clause. */
  static List<Expression> conjuncts(JsonNode clause) {
    return Json.isAbsent(clause) ? List.of() : flatten(read(clause)).toList();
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

  private static Stream<Expression> flatten(Expression expression) {
    return expression instanceof And and
        ? and.parts().stream().flatMap(ExpressionReader::flatten)
        : Stream.of(expression);
  }

  private static Expression read(JsonNode node) {
    if (isConstant(node)) {
      Optional<Object> literal =
          Stream.<Object>concat(
                  Nodes.stringLiteral(node).stream(), Nodes.integerLiteral(node).stream().boxed())
              .findFirst();
      return new Constant(new ParseTree(Nodes.selectOf(node)), literal);
    }
    if (!Nodes.columnPath(node).isEmpty()) {
      return new Column(Nodes.columnPath(node));
    }
    Operator operator = OPERATORS.get(Nodes.type(node));
    if (operator != null) {
      return new Compare(read(node.path("left")), operator, read(node.path("right")));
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
      case "OPERATOR_CAST" ->
          Nodes.text(node.path("cast_type"), "id").equals("DATE")
              ? truncated(node.path("child"), "day")
              : new Opaque();
      case "FUNCTION" -> Nodes.receiver(node).isEmpty() ? function(node) : new Opaque();
      default -> new Opaque();
    };
  }

  private static Expression function(JsonNode node) {
    Optional<String> text = Nodes.stringLiteral(Nodes.child(node, 1));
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
      case "date_trunc", "datetrunc" ->
          truncated(
              Nodes.child(node, 1),
              Texts.fold(Nodes.stringLiteral(Nodes.child(node, 0)).orElse("")));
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

  private static Expression truncated(JsonNode operand, String unit) {
    return UNITS.contains(unit) && read(operand) instanceof Column column
        ? new Truncated(column, unit)
        : new Opaque();
  }

  private static Expression between(JsonNode node) {
    Expression subject = read(node.path("input"));
    return new And(
        List.of(
            new Compare(subject, Operator.GREATER_OR_EQUAL, read(node.path("lower"))),
            new Compare(subject, Operator.LESS_OR_EQUAL, read(node.path("upper")))));
  }

  private static Expression in(JsonNode node) {
    List<Expression> children = children(node);
    return new In(children.get(0), children.subList(1, children.size()));
  }

  private static Expression first(JsonNode node) {
    return read(Nodes.child(node, 0));
  }

  private static List<Expression> children(JsonNode node) {
    return node.path("children").valueStream().map(ExpressionReader::read).toList();
  }
}
