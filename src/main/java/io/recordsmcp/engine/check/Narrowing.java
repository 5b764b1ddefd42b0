package io.recordsmcp.engine.check;

import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.text.SqlText;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Makes room for products of decimals. Multiplying adds the scales of the types, so three
 * DECIMAL(38,10) leave eight digits before the point, and four do not bind. A statement that fails
 * that way can run over columns whose scale is what their values need. No value changes.
 */
final class Narrowing {
  private static final Pattern OVERFLOW =
      Pattern.compile("Needed scale|Overflow in (HUGEINT|\\w+ of DECIMAL)|to (type )?DECIMAL\\(38");
  private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\(38,([1-9]\\d*)\\)");

  private Narrowing() {}

  static boolean mayHelp(EngineException error) {
    return error.kind() == EngineException.Kind.STATEMENT
        && OVERFLOW.matcher(error.getMessage()).find();
  }

  /** For a table that is still empty. */
  static TableDefinition toAtMost(int places, TableDefinition table) {
    return table.withTypes(column -> withPlaces(column.type(), places));
  }

  static TableDefinition toItsValues(TableDefinition table, Workspace workspace) {
    return table.withTypes(
        column ->
            IntStream.range(0, declaredPlaces(column.type()))
                .mapToObj(places -> withPlaces(column.type(), places))
                .filter(type -> fits(table, column, type, workspace))
                .findFirst()
                .orElse(column.type()));
  }

  private static boolean fits(
      TableDefinition table, ResultTable.Column column, String type, Workspace workspace) {
    return workspace
        .select(
            "SELECT 1 FROM %1$s WHERE %2$s::%3$s::%4$s IS DISTINCT FROM %2$s LIMIT 1"
                .formatted(table.name(), SqlText.quoted(column.name()), type, column.type()))
        .rows()
        .isEmpty();
  }

  private static String withPlaces(String type, int places) {
    return DECIMAL
        .matcher(type)
        .replaceAll(
            found -> "DECIMAL(38," + Math.min(places, Integer.parseInt(found.group(1))) + ")");
  }

  private static int declaredPlaces(String type) {
    return DECIMAL
        .matcher(type)
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .max()
        .orElse(0);
  }
}
