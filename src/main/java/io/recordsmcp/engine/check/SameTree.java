package io.recordsmcp.engine.check;

import io.recordsmcp.engine.syntax.Nodes;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Tells whether the tree of a printed text is the tree that was printed. Every member counts, known
 * or not, except for the few differences named here, none of which changes the meaning.
 */
final class SameTree {
  /** DuckDB keeps these in hash tables. */
  private static final Set<String> UNORDERED =
      Set.of("exclude_list", "qualified_exclude_list", "replace_list", "rename_list");

  private SameTree() {}

  static boolean test(JsonNode printed, JsonNode read) {
    if (printed.isObject() && read.isObject()) {
      return sameObject(printed, withoutAddedSelect(printed, read));
    }
    if (printed.isArray() && read.isArray()) {
      return sameList(printed.valueStream().toList(), read.valueStream().toList());
    }
    if (printed.isNumber() && read.isNumber()) {
      return printed.decimalValue().compareTo(read.decimalValue()) == 0;
    }
    return printed.equals(read)
        || (Json.isAbsent(printed) && isDefault(read))
        || (Json.isAbsent(read) && isDefault(printed));
  }

  private static boolean sameObject(JsonNode printed, JsonNode read) {
    for (Map.Entry<String, JsonNode> member : printed.properties()) {
      if (!sameMember(member.getKey(), member.getValue(), read.path(member.getKey()))) {
        return false;
      }
    }
    for (Map.Entry<String, JsonNode> member : read.properties()) {
      if (!printed.has(member.getKey())
          && !sameMember(member.getKey(), MissingNode.getInstance(), member.getValue())) {
        return false;
      }
    }
    return true;
  }

  private static boolean sameMember(String name, JsonNode printed, JsonNode read) {
    if (name.equals("query_location")) {
      return true;
    }
    return UNORDERED.contains(name)
        ? printed.size() == read.size()
            && printed
                .valueStream()
                .allMatch(one -> read.valueStream().anyMatch(two -> test(one, two)))
        : test(printed, read);
  }

  private static boolean sameList(List<JsonNode> printed, List<JsonNode> read) {
    return printed.size() == read.size()
        && IntStream.range(0, read.size()).allMatch(at -> test(printed.get(at), read.get(at)));
  }

  /** VALUES in FROM is read as (SELECT * FROM VALUES), each time that it is read. */
  private static JsonNode withoutAddedSelect(JsonNode printed, JsonNode read) {
    if (!Nodes.type(printed).equals("EXPRESSION_LIST")) {
      return read;
    }
    JsonNode values = read.path("subquery").path("node").path("from_table");
    JsonNode added =
        Nodes.subquery(Nodes.selectFrom(Nodes.star(), values))
            .put("alias", Nodes.text(printed, "alias"));
    return test(added, read) ? values : read;
  }

  /** What DuckDB takes for a member that a tree leaves out. */
  private static boolean isDefault(JsonNode value) {
    return Json.isAbsent(value)
        || (value.isArray() && value.isEmpty())
        || (value.isString() && value.asString().isEmpty())
        || (value.isBoolean() && !value.asBoolean());
  }
}
