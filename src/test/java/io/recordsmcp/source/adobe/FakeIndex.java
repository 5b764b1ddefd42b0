package io.recordsmcp.source.adobe;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Matches and sorts as Reactor's search does. It refuses whatever Adobe does not document. */
final class FakeIndex {
  private static final Set<String> EXACT =
      Set.of(
          "id",
          "type",
          "attributes.state",
          "attributes.platform",
          "relationships.property.data.id");
  private static final Set<String> SORTABLE =
      Set.of("id", "attributes.created_at", "attributes.updated_at", "attributes.revision_number");

  private final Set<Quirk> readings;
  private final Random random = new Random(3);

  FakeIndex(Set<Quirk> readings) {
    this.readings = readings;
  }

  List<ObjectNode> search(List<ObjectNode> resources, JsonNode query, JsonNode sort) {
    require(!query.isEmpty(), "query needs a path");
    Stream<ObjectNode> matching = resources.stream();
    for (Map.Entry<String, JsonNode> clause : query.properties()) {
      matching = matching.filter(test(clause.getKey(), clause.getValue()));
    }
    List<ObjectNode> hits = new ArrayList<>(matching.toList());
    if (readings.contains(Quirk.UNSTABLE_TIES)) {
      Collections.shuffle(hits, random);
    }
    for (int index = sort.size() - 1; index >= 0; index--) {
      sort.path(index)
          .properties()
          .forEach(key -> sort(hits, key.getKey(), key.getValue().asString()));
    }
    return hits;
  }

  static void require(boolean condition, String problem) {
    if (!condition) {
      throw new IllegalArgumentException(problem);
    }
  }

  private void sort(List<ObjectNode> hits, String path, String direction) {
    boolean onId = path.equals("id");
    require(SORTABLE.contains(path), "cannot sort on " + path);
    require(!onId || !readings.contains(Quirk.REFUSES_SORT_ON_ID), "cannot sort on id");
    if (readings.contains(Quirk.IGNORES_SORT)
        || (onId && readings.contains(Quirk.IGNORES_SORT_ON_ID))) {
      return;
    }
    JsonPointer pointer = pointer(path);
    Comparator<ObjectNode> order =
        path.endsWith("number")
            ? Comparator.comparing(hit -> hit.at(pointer).asInt())
            : Comparator.comparing(hit -> hit.at(pointer).asString());
    hits.sort(direction.equals("desc") ? order.reversed() : order);
  }

  private Predicate<ObjectNode> test(String path, JsonNode clause) {
    require(
        EXACT.contains(path) || path.matches("attributes\\.([a-z_]+|\\*)"), "unknown path " + path);
    require(clause.size() == (clause.has("value_operator") ? 2 : 1), "keys do not mix on " + path);
    JsonPointer pointer = pointer(path);
    if (clause.has("exists")) {
      boolean indexed = !path.endsWith("deleted_at") || !readings.contains(Quirk.DELETED_SHOW);
      return hit ->
          (indexed && !Json.isAbsent(hit.at(pointer))) == clause.path("exists").asBoolean();
    }
    if (clause.has("range")) {
      require(clause.path("range").valueStream().allMatch(JsonNode::isInt), "range takes integers");
      return hit ->
          hit.at(pointer).isInt() && within(hit.at(pointer).asInt(), clause.path("range"));
    }
    JsonNode value = clause.path("value");
    require(value.isString() || value.isInt(), "value is text or an integer");
    if (value.isInt()
        || EXACT.contains(path)
        || (path.endsWith(".name") && readings.contains(Quirk.EXACT_NAMES))) {
      return hit -> hit.at(pointer).equals(value);
    }
    boolean any = Json.text(clause.path("value_operator")).equals("OR");
    List<String> terms =
        Pattern.compile("[^\\p{L}\\p{N}]+")
            .splitAsStream(Texts.fold(value.asString()))
            .filter(term -> !term.isEmpty())
            .toList();
    Predicate<JsonNode> holdsTerms =
        field -> {
          long held = terms.stream().filter(Texts.fold(Json.text(field))::contains).count();
          return held > 0 && (any || held == terms.size());
        };
    return path.endsWith("*")
        ? hit -> hit.path("attributes").valueStream().anyMatch(holdsTerms)
        : hit -> holdsTerms.test(hit.at(pointer));
  }

  private static boolean within(long number, JsonNode range) {
    return number > range.path("gt").asLong(Long.MIN_VALUE)
        && number >= range.path("gte").asLong(Long.MIN_VALUE)
        && number < range.path("lt").asLong(Long.MAX_VALUE)
        && number <= range.path("lte").asLong(Long.MAX_VALUE);
  }

  private static JsonPointer pointer(String path) {
    return JsonPointer.compile("/" + path.replace('.', '/'));
  }
}
