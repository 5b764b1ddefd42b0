package io.recordsmcp.engine.syntax;

import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The CTEs that a place in a statement can see.
 *
 * @param entries in the order of their definition. Each sees those before it
 */
public record Ctes(List<JsonNode> entries) {
  public static final Ctes NONE = new Ctes(List.of());

  /** A CTE's query, with the names that it gives its columns and the CTEs that it sees. */
  record Definition(JsonNode query, List<String> columnNames, Ctes visible) {}

  /** These, and those that the query defines. */
  Ctes within(JsonNode query) {
    return new Ctes(
        Stream.concat(entries.stream(), query.path("cte_map").path("map").valueStream()).toList());
  }

  public Ctes with(JsonNode entry) {
    return new Ctes(Stream.concat(entries.stream(), Stream.of(entry)).toList());
  }

  /** Taking a name for a CTE that DuckDB does not would let it past the catalog. */
  Optional<Definition> namedBy(JsonNode table) {
    for (int index = entries.size() - 1; index >= 0; index--) {
      if (names(table, entries.get(index))) {
        return Optional.of(definition(index));
      }
    }
    return Optional.empty();
  }

  private Definition definition(int index) {
    JsonNode value = entries.get(index).path("value");
    return new Definition(
        value.path("query").path("node"),
        Nodes.texts(value.path("aliases")),
        new Ctes(entries.subList(0, index)));
  }

  /** A statement that gives the query's rows by itself. It defines only the CTEs that it needs. */
  public JsonNode around(JsonNode query) {
    JsonNode statement = query;
    for (int index = entries.size() - 1; index >= 0; index--) {
      JsonNode entry = entries.get(index);
      if (Nodes.all(statement).stream().anyMatch(node -> names(node, entry))) {
        ObjectNode outer = Nodes.selectFrom(Nodes.star(), Nodes.subquery(statement));
        outer.putObject("cte_map").set("map", Json.array().add(entry));
        statement = outer;
      }
    }
    return statement;
  }

  private static boolean names(JsonNode table, JsonNode entry) {
    return Nodes.isTable(table)
        && Nodes.text(table, "schema_name").isEmpty()
        && Nodes.text(table, "catalog_name").isEmpty()
        && Nodes.sameName(Nodes.text(table, "table_name"), Nodes.text(entry, "key"));
  }
}
