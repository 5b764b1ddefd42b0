package io.recordsmcp.engine.check;

import io.recordsmcp.engine.syntax.Nodes;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/**
 * Finds where a plan rounds a number although the statement does not ask it to. Where the common
 * type of two decimals would need more than 38 digits, DuckDB gives up places; and it reads a text
 * beside a number with that number's places.
 *
 * @param texts the places in the statement of texts that would be rounded, with their numbers
 * @param numbers whether anything else would be
 */
record LostDigits(Map<Long, BigDecimal> texts, boolean numbers) {
  private static final Pattern WHOLE = Pattern.compile("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER");

  static LostDigits in(BoundText bound) {
    Map<Long, BigDecimal> texts = new HashMap<>();
    boolean numbers = false;
    for (JsonNode cast : Nodes.all(bound.plan())) {
      if (!Nodes.text(cast, "expression_class").equals("BOUND_CAST")) {
        continue;
      }
      JsonNode value = cast.path("child");
      JsonNode target = cast.path("return_type");
      Optional<BigDecimal> text =
          numberAsText(value)
              .filter(number -> number.scale() > places(target).orElse(Integer.MAX_VALUE));
      if ((text.isPresent() || narrows(typeOf(value), target)) && !isWritten(cast, bound.tree())) {
        text.ifPresent(number -> texts.put(location(value), number));
        numbers |= text.isEmpty();
      }
    }
    return new LostDigits(texts, numbers);
  }

  boolean any() {
    return numbers || !texts.isEmpty();
  }

  /** Empty for anything but an exact number. */
  static OptionalInt places(JsonNode type) {
    String id = Nodes.text(type, "id");
    if (id.equals("DECIMAL")) {
      return OptionalInt.of(type.path("type_info").path("scale").asInt(0));
    }
    return WHOLE.matcher(id).matches() ? OptionalInt.of(0) : OptionalInt.empty();
  }

  /** Where in the text a node of the tree or the plan stands; negative if that is not known. */
  static long location(JsonNode node) {
    return Json.wholeNumber(node.path("query_location")).orElse(-1);
  }

  private static Optional<BigDecimal> numberAsText(JsonNode expression) {
    JsonNode constant = expression.path("value");
    return Nodes.text(constant.path("type"), "id").equals("VARCHAR")
        ? SqlText.number(Nodes.text(constant, "value"))
        : Optional.empty();
  }

  private static JsonNode typeOf(JsonNode expression) {
    return expression.has("return_type")
        ? expression.path("return_type")
        : expression.path("value").path("type");
  }

  private static boolean narrows(JsonNode from, JsonNode to) {
    JsonNode inside = from.path("type_info");
    if (inside.has("child_type")) {
      return narrows(inside.path("child_type"), to.path("type_info").path("child_type"));
    }
    JsonNode members = inside.path("child_types");
    for (int index = 0; index < members.size(); index++) {
      if (narrows(members.path(index).path("second"), counterpart(members, index, to))) {
        return true;
      }
    }
    return places(from).orElse(0) > places(to).orElse(Integer.MAX_VALUE);
  }

  /** Structs are cast by the names of their members, if those have any. */
  private static JsonNode counterpart(JsonNode members, int index, JsonNode struct) {
    String name = Nodes.text(members.path(index), "first");
    JsonNode others = struct.path("type_info").path("child_types");
    return others
        .valueStream()
        .filter(other -> !name.isEmpty() && Nodes.text(other, "first").equalsIgnoreCase(name))
        .findFirst()
        .orElse(others.path(index))
        .path("second");
  }

  /**
   * A cast that DuckDB adds has the location of its operand, which may itself be a written cast.
   */
  private static boolean isWritten(JsonNode cast, JsonNode tree) {
    long at = location(cast);
    return at >= 0
        && at != location(cast.path("child"))
        && Nodes.all(tree).stream()
            .anyMatch(
                node ->
                    Nodes.is(node, "CAST")
                        && location(node) == at
                        && !narrows(node.path("cast_type"), cast.path("return_type")));
  }
}
