package io.recordsmcp.engine.syntax;

import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Finds whether a statement reads only one member of the STRUCTs in a list. In doubt, it reads all.
 */
public final class ElementUses {
  private final List<JsonNode> nodes;
  private final String member;

  public ElementUses(Statement statement, String member) {
    this.nodes = Nodes.all(statement.copyOfTree());
    this.member = member;
  }

  public boolean readsNoOtherMemberOf(String column) {
    return nodes.stream().noneMatch(ElementUses::readsUnnamedColumns)
        && mentions(column, nodes).count()
            == nodes.stream()
                .map(this::harmlessOperand)
                .filter(operand -> endsWith(operand, column))
                .count();
  }

  /** The list of which this node takes only the member or the length; else a missing node. */
  private JsonNode harmlessOperand(JsonNode node) {
    JsonNode first = Nodes.child(node, 0);
    JsonNode second = Nodes.child(node, 1);
    if (Nodes.type(node).matches("OPERATOR_IS_(NOT_)?NULL")
        || Nodes.calls(node, "len", "length", "array_length")) {
      return first;
    }
    if (Nodes.type(node).equals("STRUCT_EXTRACT")
        && Nodes.type(first).equals("ARRAY_EXTRACT")
        && Nodes.stringLiteral(second).filter(member::equalsIgnoreCase).isPresent()) {
      return Nodes.child(first, 0);
    }
    if (Nodes.calls(node, "list_transform", "list_apply") && Nodes.is(second, "LAMBDA")) {
      List<String> parameter = Nodes.columnPath(second.path("lhs"));
      return parameter.size() == 1
              && onlyLeadsToMember(parameter.get(0), Nodes.all(second.path("expr")))
          ? first
          : MissingNode.getInstance();
    }
    JsonNode function = node.path("function");
    List<String> names = Nodes.texts(node.path("column_name_alias"));
    boolean unnests =
        Nodes.calls(function, "unnest")
            && function.path("children").size() == 1
            && names.size() == 1
            && onlyLeadsToMember(names.get(0), nodes)
            && onlyLeadsToMember(Nodes.text(node, "alias"), nodes);
    return unnests ? Nodes.child(function, 0) : MissingNode.getInstance();
  }

  private boolean onlyLeadsToMember(String name, List<JsonNode> scope) {
    return mentions(name, scope).allMatch(node -> endsWith(node, member) && !endsWith(node, name));
  }

  private static Stream<JsonNode> mentions(String name, List<JsonNode> scope) {
    return scope.stream()
        .filter(
            node ->
                Stream.concat(
                        Nodes.strings(node.path("column_names")), Nodes.receiver(node).stream())
                    .anyMatch(name::equalsIgnoreCase));
  }

  private static boolean endsWith(JsonNode node, String name) {
    List<String> names = Nodes.texts(node.path("column_names"));
    return !names.isEmpty() && names.get(names.size() - 1).equalsIgnoreCase(name);
  }

  private static boolean readsUnnamedColumns(JsonNode node) {
    return Nodes.is(node, "STAR")
        || Nodes.is(node, "POSITIONAL_REFERENCE")
        || Nodes.type(node).equals("PIVOT")
        || Nodes.text(node, "ref_type").equals("NATURAL")
        || !node.path("using_columns").isEmpty();
  }
}
