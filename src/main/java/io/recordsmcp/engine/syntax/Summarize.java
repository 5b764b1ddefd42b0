package io.recordsmcp.engine.syntax;

import java.util.List;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes SUMMARIZE out as a query with the same columns. DuckDB's own only estimates four of them.
 */
final class Summarize {
  private static final String NUMBER =
      "CASE WHEN regexp_full_match(typeof(COLUMNS(*)), '\\w*INT(EGER)?|DOUBLE|FLOAT|DECIMAL.*\\)')"
          + " THEN TRY_CAST(COLUMNS(*) AS DOUBLE) END";
  private static final String QUANTILE =
      """
      coalesce(quantile_cont(%1$s, %2$s)::VARCHAR, quantile_disc(
        CASE WHEN regexp_full_match(typeof(COLUMNS(*)), 'DATE|TIME[A-Z_ ]*') THEN COLUMNS(*) END, %2$s)::VARCHAR)\
      """;
  private static final String TEMPLATE =
      """
      SELECT unnest(records_mcp_column) FROM (SELECT unnest([*COLUMNS(*)]) AS records_mcp_column FROM (
        SELECT struct_concat({column_name: alias(COLUMNS(*)) || ''}, COLUMNS(*)) FROM (
          SELECT {
            column_type: typeof(min(COLUMNS(*))),
            min: min(COLUMNS(*))::VARCHAR,
            max: max(COLUMNS(*))::VARCHAR,
            approx_unique: count(DISTINCT COLUMNS(*)),
            avg: avg(%1$s)::VARCHAR,
            std: stddev_samp(%1$s)::VARCHAR,
            q25: %2$s, q50: %3$s, q75: %4$s,
            count: count(*),
            null_percentage: (100 - 100 * count(COLUMNS(*)) / nullif(count(*), 0))::DECIMAL(9, 2)
          } FROM summarized)))\
      """
          .formatted(
              NUMBER,
              QUANTILE.formatted(NUMBER, "0.25"),
              QUANTILE.formatted(NUMBER, "0.5"),
              QUANTILE.formatted(NUMBER, "0.75"));

  private Summarize() {}

  /**
   * Replaces each SUMMARIZE in the tree.
   *
   * @param parser gives a statement's tree
   */
  static void expand(JsonNode root, Function<String, JsonNode> parser) {
    List<JsonNode> found =
        Nodes.all(root).stream()
            .filter(
                node -> Nodes.text(node, "show_type").equals("SUMMARY") && node.hasNonNull("query"))
            .toList();
    for (JsonNode summarize : found) {
      JsonNode template = parser.apply(TEMPLATE);
      JsonNode placeholder =
          Nodes.all(template).stream().filter(Nodes::isTable).findFirst().orElseThrow();
      ((ObjectNode) placeholder).removeAll().setAll(Nodes.subquery(summarize.path("query")));
      ((ObjectNode) summarize).removeAll().setAll(Nodes.subquery(template));
    }
  }
}
