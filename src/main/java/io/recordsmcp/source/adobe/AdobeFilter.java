package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes a request as the {@code query} of one search, or of a few whose hits add up. A query ANDs
 * its paths and holds each once, so the first condition on a path takes it.
 */
final class AdobeFilter {
  private static final int LONGEST_IN_LIST = 10;
  private static final int LONGEST_VALUE = 200;

  /** What to ask of one path. It is exact if it finds only the records that meet the condition. */
  private record Clause(ObjectNode json, boolean exact) {}

  private final ObjectNode shared = Json.object();
  private final Set<Condition> exact = new HashSet<>();
  private final List<ObjectNode> alternatives = new ArrayList<>();
  private final Set<Condition> sent = new HashSet<>();
  private final ObjectNode everything;
  private final boolean usesIndex;

  /**
   * The queries for these conditions and keywords.
   *
   * @param asksForLiveHeads whether an object of current revisions says so in its query
   * @param asksWhatExists whether a query for everything asks for an attribute that all resources
   *     have, rather than for their type
   */
  AdobeFilter(
      AdobeObject object,
      List<Condition> conditions,
      Optional<Keywords> keywords,
      boolean asksForLiveHeads,
      boolean asksWhatExists) {
    this.everything =
        asksWhatExists
            ? Json.object().set("attributes.created_at", exists(true))
            : Json.object().set("type", Json.object().put("value", object.type().apiName()));
    if (object.onlyLiveHeads() && asksForLiveHeads) {
      shared.putObject("attributes.revision_number").put("value", 0);
      shared.putObject("attributes.deleted_at").put("exists", false);
    }
    keywords.ifPresent(words -> alternatives.addAll(KeywordFilter.of(object, words)));
    this.usesIndex = !alternatives.isEmpty();
    for (Condition condition : conditions) {
      if (condition instanceof Condition.Leaf leaf && leaf.target().members().isEmpty()) {
        add(leaf, object.column(leaf.target().field()));
      }
    }
  }

  List<ObjectNode> each() {
    if (alternatives.isEmpty()) {
      // A query needs a path.
      return List.of(shared.isEmpty() ? everything : shared);
    }
    return alternatives.stream().map(alternative -> shared.deepCopy().setAll(alternative)).toList();
  }

  Set<Condition> sent() {
    return sent;
  }

  Set<Condition> exact() {
    return exact;
  }

  boolean mayOverlap() {
    return usesIndex && alternatives.size() > 1;
  }

  String indexLimit() {
    return usesIndex
        ? "only what Adobe's search index finds is included (query with ILIKE reads every record)"
        : "";
  }

  private void add(Condition.Leaf leaf, Column column) {
    if (alternatives.stream().anyMatch(alternative -> alternative.has(column.path()))) {
      return;
    }
    if (leaf instanceof Comparison comparison && comparison.operator() != Operator.EQUAL) {
      addBound(comparison, column);
    } else if (shared.has(column.path())) {
      return;
    } else if (leaf instanceof Condition.In in) {
      addChoices(in, column);
    } else {
      clause(leaf, column)
          .ifPresent(
              clause -> {
                shared.set(column.path(), clause.json());
                sent.add(leaf);
                if (clause.exact()) {
                  exact.add(leaf);
                }
              });
    }
  }

  private void addBound(Comparison comparison, Column column) {
    String bound =
        switch (comparison.operator()) {
          case LESS -> "lt";
          case LESS_OR_EQUAL -> "lte";
          case GREATER -> "gt";
          case GREATER_OR_EQUAL -> "gte";
          case EQUAL, NOT_EQUAL -> "";
        };
    if (bound.isEmpty() || !(comparison.value() instanceof Long number) || !fitsIndex(number)) {
      return;
    }
    JsonNode range = shared.path(column.path()).path("range");
    String side = bound.substring(0, 2);
    if (!shared.has(column.path())
        || (range.isObject() && !range.has(side) && !range.has(side + "e"))) {
      shared.withObjectProperty(column.path()).withObjectProperty("range").put(bound, number);
      sent.add(comparison);
      exact.add(comparison);
    }
  }

  /** One search for each value, since OR between values is not known to work on exact fields. */
  private void addChoices(Condition.In in, Column column) {
    List<Clause> clauses =
        in.values().stream()
            .flatMap(value -> equal(column, value).stream())
            .filter(Clause::exact)
            .toList();
    if (!in.negated()
        && alternatives.isEmpty()
        && clauses.size() == in.values().size()
        && clauses.size() <= LONGEST_IN_LIST) {
      clauses.forEach(clause -> alternatives.add(Json.object().set(column.path(), clause.json())));
      sent.add(in);
      exact.add(in);
    }
  }

  private static Optional<Clause> clause(Condition.Leaf leaf, Column column) {
    if (leaf instanceof Comparison comparison) {
      return equal(column, comparison.value());
    }
    return leaf instanceof Condition.IsNull isNull
        ? present(column, isNull.negated())
        : Optional.empty();
  }

  private static Optional<Clause> present(Column column, boolean present) {
    Optional<Clause> narrowing = Optional.of(new Clause(exists(present), false));
    if (column.name().equals("deleted_at")) {
      // Deleted items are reported to pass exists: false, so they may fail exists: true.
      return narrowing.filter(clause -> !present);
    }
    return switch (column.kind()) {
      case INTEGER, TIME -> Optional.of(new Clause(exists(present), true));
      case NAME, TEXT, DOCUMENT, CODE -> narrowing;
      default -> Optional.empty();
    };
  }

  private static Optional<Clause> equal(Column column, Object value) {
    if (value instanceof Long number && fitsIndex(number)) {
      return Optional.of(new Clause(Json.object().put("value", number), true));
    }
    if (!(value instanceof String text)
        || text.length() > LONGEST_VALUE
        || !text.equals(text.strip())
        || !KeywordFilter.makesATerm(text)) {
      return Optional.empty();
    }
    ObjectNode json = Json.object().put("value", text);
    return switch (column.kind()) {
      case ID -> Optional.of(new Clause(json, text.matches("\\p{Alnum}+")));
      case PROPERTY -> Optional.of(new Clause(json, ResourceType.PROPERTIES.couldOwn(text)));
      case NAME, TEXT, CODE ->
          Optional.of(new Clause(json, column.field().options().contains(text)));
      default -> Optional.empty();
    };
  }

  private static boolean fitsIndex(long number) {
    return number == (int) number;
  }

  private static ObjectNode exists(boolean present) {
    return Json.object().put("exists", present);
  }
}
