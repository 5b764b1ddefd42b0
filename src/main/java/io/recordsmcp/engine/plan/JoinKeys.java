package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.syntax.KeyQuery;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Finds the values on the other side of a join, once that side's tables are loaded. */
final class JoinKeys {
  /** No vendor takes a longer list. */
  private static final int MOST_KEYS = 100;

  private final CheckedWorkspace workspace;
  private final Map<KeyQuery, Optional<List<Object>>> found = new HashMap<>();

  JoinKeys(CheckedWorkspace workspace) {
    this.workspace = workspace;
  }

  /** Empty if they have not been looked for, are many, or cannot be had as values of the column. */
  Optional<List<Object>> of(KeyQuery query) {
    return found.getOrDefault(query, Optional.empty());
  }

  /** The type is that of the column that they are compared with. */
  void find(KeyQuery query, DataType type) {
    found.computeIfAbsent(query, unknown -> select(query, type));
  }

  private Optional<List<Object>> select(KeyQuery query, DataType type) {
    List<Row> rows;
    try {
      rows =
          workspace
              .select(
                  query.tree(),
                  sql ->
                      "FROM (SELECT DISTINCT typeof(k), TRY_CAST(k AS %s) FROM (%s) keys(k) WHERE k IS NOT NULL LIMIT %d) ORDER BY ALL"
                          .formatted(type.sql(), sql, MOST_KEYS + 1))
              .rows();
    } catch (EngineException e) {
      e.rethrowUnlessOfStatement();
      // It refers to the rows around it, or fails on rows that the whole statement never reaches.
      return Optional.empty();
    }
    List<Object> keys = rows.stream().map(row -> row.get(1)).filter(Objects::nonNull).toList();
    boolean usable =
        rows.size() <= MOST_KEYS
            && rows.stream()
                .allMatch(row -> ConstantFolder.comparesAs(String.valueOf(row.get(0)), type))
            && keys.stream()
                .allMatch(key -> ConstantFolder.isOrdinary(key) && key.toString().length() < 1_000);
    return Optional.of(keys).filter(all -> usable);
  }
}
