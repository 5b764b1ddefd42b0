package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.Row;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A connection for {@link Command.DryRun}s, which calls use in turn. It keeps its prepared
 * statements, and those empty tables that the next command wants too.
 */
final class DryRunner implements AutoCloseable {
  private static final String PLAN =
      """
      SELECT json_serialize_sql($1::VARCHAR),
        json_serialize_plan($1::VARCHAR, skip_null := true, skip_empty := true, skip_default := true)
      """;

  private final Connection connection;
  private final PreparedStatement parse;
  private final PreparedStatement print;
  private final PreparedStatement plan;
  private final Map<String, String> tables = new HashMap<>();

  DryRunner(Connection connection) throws SQLException {
    this.connection = connection;
    try (Statement setup = connection.createStatement()) {
      setup.execute("PRAGMA disable_optimizer");
    }
    this.parse = connection.prepareStatement("SELECT json_serialize_sql(?::VARCHAR)::VARCHAR");
    this.print = connection.prepareStatement("SELECT json_deserialize_sql(?::VARCHAR::JSON)");
    this.plan = connection.prepareStatement(PLAN);
  }

  ResultTable run(Command.DryRun command) throws SQLException {
    if (command instanceof Command.Plan planning) {
      return plan(planning);
    }
    return new ResultTable(
        List.of(), List.of(new Row(List.of(only(parse, ((Command.Parse) command).sql())))), true);
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private ResultTable plan(Command.Plan command) throws SQLException {
    keepOnly(command.tables());
    String sql = command.isTree() ? only(print, command.statement()) : command.statement();
    try (ResultSet result = firstRow(plan, sql)) {
      String tree = result.getString(1);
      List<ResultTable.Column> columns = List.of();
      String error = "";
      if (isOneQuery(sql, tree)) {
        try (PreparedStatement bound = connection.prepareStatement(sql)) {
          columns = ResultValues.columns(bound.getMetaData());
        } catch (SQLException e) {
          if (EngineException.of(e).kind() == EngineException.Kind.INTERNAL) {
            throw e;
          }
          error = String.valueOf(e.getMessage());
        }
      }
      return new ResultTable(
          columns, List.of(new Row(List.of(sql, tree, result.getString(2), error))), true);
    }
  }

  /** Given several statements to prepare, the driver would run all but the last. */
  private boolean isOneQuery(String sql, String tree) throws SQLException {
    boolean onlyQueries = tree.startsWith("{\"error\":false");
    if (!onlyQueries || !sql.contains(";")) {
      return onlyQueries;
    }
    try (PreparedStatement count =
        connection.prepareStatement("SELECT json_array_length(?::JSON, '$.statements')")) {
      return only(count, tree).equals("1");
    }
  }

  private void keepOnly(Map<String, String> wanted) throws SQLException {
    if (tables.equals(wanted)) {
      return;
    }
    try (Statement change = connection.createStatement()) {
      for (String name : List.copyOf(tables.keySet())) {
        if (!wanted.containsKey(name)) {
          change.execute("DROP TABLE " + name);
          tables.remove(name);
        }
      }
      for (Map.Entry<String, String> table : wanted.entrySet()) {
        if (!table.getValue().equals(tables.get(table.getKey()))) {
          change.execute(
              "CREATE OR REPLACE TEMP TABLE %s (%s)".formatted(table.getKey(), table.getValue()));
          tables.put(table.getKey(), table.getValue());
        }
      }
    }
  }

  private static String only(PreparedStatement statement, String text) throws SQLException {
    try (ResultSet result = firstRow(statement, text)) {
      return result.getString(1);
    }
  }

  private static ResultSet firstRow(PreparedStatement statement, String text) throws SQLException {
    statement.setString(1, text);
    ResultSet result = statement.executeQuery();
    result.next();
    return result;
  }
}
