package io.recordsmcp.engine.check;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.spi.Row;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/**
 * What DuckDB makes of a text.
 *
 * @param tree the one query that it reads in it
 */
record BoundText(String sql, JsonNode tree, JsonNode plan, List<ResultTable.Column> columns) {
  /** A plan is deeper than its statement, and may hold NaN. */
  static final JsonMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(3_000).build())
                  .streamWriteConstraints(
                      StreamWriteConstraints.builder().maxNestingDepth(3_000).build())
                  .build())
          .build();

  /**
   * Binds a statement where it can do no harm, and lets it through the {@link PlanWall}.
   *
   * @param treeCheck sees the tree first, or a missing node if the text is not one query
   */
  static BoundText of(Command.Plan command, Consumer<JsonNode> treeCheck, Workspace workspace) {
    ResultTable result = workspace.run(command);
    Row row = result.rows().get(0);
    JsonNode statements = read(row.get(1)).path("statements");
    JsonNode tree =
        statements.size() == 1 ? statements.path(0).path("node") : MissingNode.getInstance();
    treeCheck.accept(tree);
    PlanWall.checkText(tree);
    if (row.get(3) instanceof String error && !error.isEmpty()) {
      EngineException refusal = EngineException.of(error);
      throw refusal.kind() == EngineException.Kind.STORAGE ? PlanWall.refusal("a file") : refusal;
    }
    JsonNode plan = read(row.get(2));
    PlanWall.checkPlan(plan, command.tables().keySet());
    return new BoundText(String.valueOf(row.get(0)), tree, plan, result.columns());
  }

  private static JsonNode read(@Nullable Object json) {
    try {
      return MAPPER.readTree(String.valueOf(json));
    } catch (JacksonException e) {
      throw new RecordsException(
          LIMIT_EXCEEDED, "The statement is too large to be checked. Split or flatten it.");
    }
  }
}
