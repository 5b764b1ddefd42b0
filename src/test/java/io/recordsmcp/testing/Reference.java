package io.recordsmcp.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import tools.jackson.databind.JsonNode;

/** Plain DuckDB over the whole data: what every answer must equal. */
public final class Reference implements AutoCloseable {
  private static final MathContext DOUBLE_DIGITS = new MathContext(10);

  private final Connection connection;

  public Reference(Map<String, List<ExpectedTable>> tablesBySource) {
    try {
      connection = DriverManager.getConnection("jdbc:duckdb:");
      execute(
          "SET autoinstall_known_extensions = false; SET threads = 1; SET TimeZone = "
              + SqlText.literal(TestServer.ZONE.getId()));
      for (Map.Entry<String, List<ExpectedTable>> source : tablesBySource.entrySet()) {
        load(source.getKey(), source.getValue());
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Each row as its values with "|" between them. The values must be scalars. */
  public List<String> rows(String sql) {
    try (Statement statement = connection.createStatement();
        ResultSet results = statement.executeQuery(sql)) {
      List<String> rows = new ArrayList<>();
      while (results.next()) {
        StringJoiner row = new StringJoiner("|");
        for (int column = 1; column <= results.getMetaData().getColumnCount(); column++) {
          Object value = results.getObject(column);
          // The driver is an hour out on a day when the JVM's zone changes its clocks.
          row.add(
              spell(
                  value instanceof OffsetDateTime
                      ? Instant.EPOCH.plus(results.getLong(column), ChronoUnit.MICROS)
                      : value));
        }
        rows.add(row.toString());
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(sql, e);
    }
  }

  public void assertSame(Statements.Generated statement, List<String> answered) {
    List<String> expected = rows(statement.sql());
    assertThat(statement.ordered() ? answered : answered.stream().sorted().toList())
        .as(statement.sql())
        .isEqualTo(statement.ordered() ? expected : expected.stream().sorted().toList());
  }

  /** The rows of a JSON answer, spelt as {@link #rows} spells them. */
  public static List<String> rowsOf(JsonNode answer) {
    return answer
        .path("rows")
        .valueStream()
        .map(
            row ->
                answer
                    .path("columns")
                    .valueStream()
                    .map(
                        column ->
                            spell(
                                row.path(column.path("name").asString()),
                                column.path("type").asString()))
                    .collect(joining("|")))
        .toList();
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private void load(String source, List<ExpectedTable> tables) throws SQLException {
    execute("CREATE SCHEMA " + source);
    for (ExpectedTable table : tables) {
      String type = new DataType.ListOf(new DataType.Struct(table.columns())).sql();
      String rows = SqlText.literal(Json.array().addAll(table.rows()).toString());
      execute(
          "CREATE TABLE %s.%s AS SELECT r.* FROM unnest(%s::JSON::%s) u(r)"
              .formatted(source, SqlText.quoted(table.name()), rows, type));
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static String spell(JsonNode value, String type) {
    if (Json.isAbsent(value)) {
      return "NULL";
    }
    if (type.equals("TIMESTAMPTZ")) {
      return spell(OffsetDateTime.parse(value.asString()));
    }
    if (value.isNumber()) {
      return type.equals("DOUBLE") ? spell(value.doubleValue()) : spell(value.decimalValue());
    }
    return value.isContainer() ? value.toString() : value.asString();
  }

  private static String spell(Object value) {
    if (value instanceof Double number) {
      return spell(new BigDecimal(number, DOUBLE_DIGITS));
    }
    if (value instanceof BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }
    if (value instanceof OffsetDateTime time) {
      return time.toInstant().toString();
    }
    return value == null ? "NULL" : value.toString();
  }
}
