package io.recordsmcp.engine.check;

import io.recordsmcp.engine.syntax.Nodes;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Steers a tree around the known faults of DuckDB's printer. This only spares refusals: {@link
 * SameTree} decides whether a text may run.
 */
final class PrinterFaults {
  private PrinterFaults() {}

  /** A copy with the same meaning, in forms that come back from their text as they are. */
  static JsonNode avoided(JsonNode tree) {
    JsonNode copy = tree.deepCopy();
    for (JsonNode found : Nodes.all(copy)) {
      ObjectNode node = (ObjectNode) found;
      switch (Nodes.type(node)) {
        case "JOIN" -> {
          if (!isCross(node)) {
            keepTogether(node.path("left"));
          }
          keepTogether(node.path("right"));
        }
        case "PIVOT" -> keepTogether(node.path("source"));
        case "VALUE_CONSTANT" -> keepType(node);
        case "SELECT_NODE" -> numberGroupsAsTheyCome(node);
        case "STRUCT_EXTRACT" -> {
          // An apostrophe in the member's name would be doubled.
          if (Nodes.stringLiteral(Nodes.child(node, 1)).orElse("").contains("'")) {
            node.put("type", "ARRAY_EXTRACT");
          }
        }
        default -> {}
      }
    }
    return copy;
  }

  /** A tree to print in place of this one: it has quotes where the printer forgets them. */
  static JsonNode withQuotes(JsonNode tree) {
    if (Nodes.all(tree).stream().allMatch(node -> unquotedMember(node).isEmpty())) {
      return tree;
    }
    JsonNode copy = tree.deepCopy();
    for (JsonNode node : Nodes.all(copy)) {
      unquotedMember(node)
          .ifPresent(
              member -> ((ObjectNode) node).put(member, SqlText.quoted(Nodes.text(node, member))));
    }
    return copy;
  }

  private static Optional<String> unquotedMember(JsonNode node) {
    return Optional.of(Nodes.is(node, "WINDOW") ? "schema" : "relation_name")
        .filter(member -> !Nodes.text(node, member).isEmpty());
  }

  /** A cross join is printed as a comma, which binds less tightly than any other join. */
  private static void keepTogether(JsonNode table) {
    if (isCross(table)) {
      ((ObjectNode) table)
          .put("ref_type", "REGULAR")
          .set("condition", Nodes.castText("t", Nodes.typeNamed("BOOLEAN")));
    }
  }

  private static boolean isCross(JsonNode table) {
    return Nodes.text(table, "ref_type").equals("CROSS");
  }

  /** The texts of TRUE, 5. and 00.10 are read as a cast, an integer and a narrower decimal. */
  private static void keepType(ObjectNode constant) {
    JsonNode type = constant.path("value").path("type");
    JsonNode value = constant.path("value").path("value");
    Optional<String> text =
        switch (Json.isAbsent(value) ? "" : Nodes.text(type, "id")) {
          case "BOOLEAN" -> Optional.of(value.asBoolean() ? "t" : "f");
          case "DECIMAL" -> misprintedDecimal(value, type.path("type_info"));
          default -> Optional.empty();
        };
    if (text.isPresent()) {
      Nodes.replace(constant, Nodes.castText(text.get(), type));
    }
  }

  private static Optional<String> misprintedDecimal(JsonNode value, JsonNode size) {
    BigInteger digits =
        value.isObject()
            ? value
                .path("upper")
                .bigIntegerValue()
                .shiftLeft(64)
                .add(value.path("lower").bigIntegerValue())
            : value.bigIntegerValue();
    BigDecimal number = new BigDecimal(digits, size.path("scale").asInt(0));
    int printedWidth = Math.max(number.precision(), number.scale() + 1);
    return Optional.of(number.toPlainString())
        .filter(text -> number.scale() == 0 || size.path("width").asInt(0) > printedWidth);
  }

  /** CUBE is printed as GROUPING SETS, whose expressions are numbered as they first appear. */
  private static void numberGroupsAsTheyCome(ObjectNode select) {
    JsonNode sets = select.path("group_sets");
    if (sets.size() < 2) {
      return;
    }
    List<Integer> order =
        sets.valueStream().flatMap(JsonNode::valueStream).map(JsonNode::asInt).distinct().toList();
    JsonNode expressions = select.path("group_expressions");
    select.putArray("group_expressions").addAll(order.stream().map(expressions::path).toList());
    ArrayNode renumbered = select.putArray("group_sets");
    for (JsonNode set : sets) {
      ArrayNode members = renumbered.addArray();
      set.valueStream().map(index -> order.indexOf(index.asInt())).sorted().forEach(members::add);
    }
  }
}
