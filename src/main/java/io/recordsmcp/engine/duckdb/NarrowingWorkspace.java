package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.Row;
import io.recordsmcp.text.SqlText;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Makes room for products of decimals. Multiplying adds the scales of the types, so three
 * DECIMAL(38,10) leave eight digits before the point, and four do not bind. When a statement fails
 * that way, it is run again over columns whose scale is what their values need. No value changes.
 */
public record NarrowingWorkspace(Workspace workspace) implements Workspace {
  private static final Pattern OVERFLOW =
      Pattern.compile("Needed scale|Overflow in (HUGEINT|\\w+ of DECIMAL)|to (type )?DECIMAL\\(38");
  private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\(38,([1-9]\\d*)\\)");

  /** Kept at the first try, since a median lies between two values and has their type. */
  private static final int SPARE_PLACES = 2;

  private static final String COLUMNS =
      """
      SELECT table_name, table_name IN (SELECT view_name FROM duckdb_views() WHERE temporary), column_name, data_type
      FROM duckdb_columns() WHERE database_name = 'temp' AND contains(data_type, 'DECIMAL(38')
      """;

  private record Column(String table, boolean inView, String name, String type) {
    String typeWith(int places) {
      return DECIMAL
          .matcher(type)
          .replaceAll(
              found ->
                  "DECIMAL(38,%d)".formatted(Math.min(places, Integer.parseInt(found.group(1)))));
    }

    int declaredPlaces() {
      return DECIMAL
          .matcher(type)
          .results()
          .mapToInt(found -> Integer.parseInt(found.group(1)))
          .max()
          .orElse(0);
    }
  }

  @Override
  public ResultTable run(Command command) {
    return run(command, table -> true, false);
  }

  /** Runs a statement whose changes must stay. The tables that it reads may stay narrowed too. */
  public void write(String sql, Set<String> tablesRead) {
    run(new Command.Execute(sql), tablesRead::contains, true);
  }

  private synchronized ResultTable run(Command command, Predicate<String> tables, boolean keep) {
    try {
      return workspace.run(command);
    } catch (EngineException e) {
      Map<Column, Integer> places = overflows(e) ? placesInUse() : new HashMap<>();
      places.keySet().removeIf(column -> !tables.test(column.table()));
      if (places.isEmpty()) {
        throw e;
      }
      try {
        return narrowed(command, places, SPARE_PLACES, keep);
      } catch (EngineException again) {
        if (!overflows(again)) {
          throw again;
        }
        return narrowed(command, places, 0, keep);
      }
    }
  }

  @Override
  public synchronized void submit(Command command) {
    workspace.submit(command);
  }

  @Override
  public void close() {
    workspace.close();
  }

  private static boolean overflows(EngineException error) {
    return OVERFLOW.matcher(String.valueOf(error.getMessage())).find();
  }

  /** Of the columns that use fewer places than their type has. */
  private Map<Column, Integer> placesInUse() {
    Map<Column, Integer> places = new LinkedHashMap<>();
    for (Row row : workspace.select(COLUMNS).rows()) {
      Column column =
          new Column(
              String.valueOf(row.get(0)),
              Boolean.TRUE.equals(row.get(1)),
              String.valueOf(row.get(2)),
              String.valueOf(row.get(3)));
      IntStream.range(0, column.declaredPlaces())
          .filter(fewer -> fits(column, fewer))
          .findFirst()
          .ifPresent(fewer -> places.put(column, fewer));
    }
    return places;
  }

  private boolean fits(Column column, int places) {
    return workspace
        .select(
            "SELECT 1 FROM %1$s WHERE %2$s::%3$s::%4$s IS DISTINCT FROM %2$s LIMIT 1"
                .formatted(
                    column.table(),
                    SqlText.quoted(column.name()),
                    column.typeWith(places),
                    column.type()))
        .rows()
        .isEmpty();
  }

  /** The types are put back, because later pages may need all their places. */
  private ResultTable narrowed(
      Command command, Map<Column, Integer> places, int spare, boolean keep) {
    String end = "ROLLBACK";
    workspace.execute("BEGIN");
    try {
      int step = 0;
      for (Map.Entry<Column, Integer> entry : places.entrySet()) {
        Column column = entry.getKey();
        String change =
            column.inView()
                ? "ALTER VIEW %1$s RENAME TO %1$s_%4$d; CREATE TEMP VIEW %1$s AS SELECT * REPLACE"
                    + " (%2$s::%3$s AS %2$s) FROM %1$s_%4$d"
                : "ALTER TABLE %1$s ALTER %2$s TYPE %3$s";
        workspace.execute(
            change.formatted(
                column.table(),
                SqlText.quoted(column.name()),
                column.typeWith(entry.getValue() + spare),
                step++));
      }
      ResultTable result = workspace.run(command);
      end = keep ? "COMMIT" : end;
      return result;
    } finally {
      workspace.execute(end);
    }
  }
}
