package io.recordsmcp.source.files.format;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.StringNode;

/** Reads Parquet through a DuckDB of its own, which no caller's statement ever reaches. */
final class Parquet {
  private static final String MEMORY = "256MB";

  private static final Pattern UNSUPPORTED =
      Pattern.compile(
          "(?i)only supported|unsupported|not supported|not implemented|encrypted|should only be");

  private Parquet() {}

  static ParsedTable analyze(Path file, ZoneId zone) throws IOException {
    String path = pattern(file);
    String from = from(file);
    try (Connection database = connect();
        Statement statement = database.createStatement()) {
      if (number(statement, "SELECT count(*) FROM glob(" + path + ")") != 1) {
        throw new UnreadableFileException(
            "its name holds a character that cannot be used. Rename it.");
      }
      FileLimit.UNPACKED_BYTES.check(
          number(
              statement,
              "SELECT least(sum(total_uncompressed_size), 9e18)::BIGINT FROM parquet_metadata("
                  + path
                  + ")"));
      long rowCount = number(statement, "SELECT count(*) FROM " + from);
      List<String> written = new ArrayList<>();
      List<String> stored = new ArrayList<>();
      List<ParquetType> types = new ArrayList<>();
      try (ResultSet described = statement.executeQuery("DESCRIBE SELECT * FROM " + from)) {
        while (described.next()) {
          written.add(described.getString("column_name"));
          stored.add(described.getString("column_type"));
          types.add(
              type(described.getString("column_name"), described.getString("column_type"), zone));
          FileLimit.COLUMNS.check(types.size());
        }
      }
      String splitQuery =
          "SELECT count(*) FROM parquet_metadata(%s) WHERE type LIKE 'INT%%' AND encodings LIKE"
              + " '%%SPLIT%%'";
      SplitIntegers split =
          number(statement, splitQuery.formatted(path)) == 0
              ? null
              : new SplitIntegers(file, stored);
      List<Column> columns = new ArrayList<>();
      List<String> selected = new ArrayList<>();
      for (String name : ColumnNames.of(written)) {
        ParquetType type = types.get(columns.size());
        selected.add(
            type.select(split == null ? "#" + (columns.size() + 1) : split.column(columns.size())));
        columns.add(new Column(name, type.type(), List.of(), type.note(), ""));
      }
      String select = "SELECT " + String.join(", ", selected) + " FROM ";
      return new ParsedTable(
          columns,
          rowCount,
          List.of(),
          List.of(),
          () ->
              split == null
                  ? open(select + from, types, () -> {})
                  : openCopy(select, types, split.copy()));
    } catch (SQLException e) {
      throw explained(e);
    }
  }

  private static ParquetType type(String name, String sql, ZoneId zone) {
    ParquetType type = ParquetType.parse(sql, zone);
    return name.equalsIgnoreCase(ObjectSchema.ID) && type.type() != Scalar.BIGINT
        ? ParquetType.TEXT
        : type;
  }

  /** DuckDB takes every path as a glob. The URI keeps a Chinese name whole under LANG=C. */
  private static String pattern(Path file) {
    String path = File.separatorChar == '/' ? file.toUri().getPath() : file.toString();
    return SqlText.literal(path.replaceAll("[*?\\[]", "[$0]"));
  }

  private static Connection connect() throws SQLException {
    Properties options = new Properties();
    options.setProperty("autoinstall_known_extensions", "false");
    options.setProperty("autoload_known_extensions", "false");
    options.setProperty("temp_directory", "");
    options.setProperty("memory_limit", MEMORY);
    options.setProperty("threads", "1");
    options.setProperty(DuckDBDriver.JDBC_STREAM_RESULTS, "true");
    return new DuckDBDriver().connect("jdbc:duckdb:", options);
  }

  private static long number(Statement statement, String sql) throws SQLException {
    try (ResultSet result = statement.executeQuery(sql)) {
      return result.next() ? result.getLong(1) : 0;
    }
  }

  private static String from(Path file) {
    return "read_parquet(%s, hive_partitioning = false)".formatted(pattern(file));
  }

  private static ParsedTable.Rows openCopy(String select, List<ParquetType> types, Path copy)
      throws IOException {
    try {
      return open(select + from(copy), types, () -> Files.deleteIfExists(copy));
    } catch (IOException e) {
      Files.deleteIfExists(copy);
      throw e;
    }
  }

  private static ParsedTable.Rows open(String select, List<ParquetType> types, Closeable after)
      throws IOException {
    try {
      Connection database = connect();
      try {
        Statement statement = database.createStatement();
        statement.execute("SET TimeZone = 'UTC'");
        return new ParquetRows(database, statement.executeQuery(select), types, after);
      } catch (SQLException e) {
        database.close();
        throw e;
      }
    } catch (SQLException e) {
      throw explained(e);
    }
  }

  private static IOException explained(SQLException e) {
    if (UNSUPPORTED.matcher(String.valueOf(e.getMessage())).find()) {
      return new UnreadableFileException(
          "DuckDB, which reads Parquet here, does not support its encoding, compression or"
              + " encryption. Write it again with the usual settings.");
    }
    return String.valueOf(e.getMessage()).contains("Out of Memory")
        ? new UnreadableFileException(
            ErrorCode.LIMIT_EXCEEDED,
            "a row group needs more than " + MEMORY + ". Write it with smaller ones.")
        : new IOException(e);
  }

  private record ParquetRows(
      Connection database, ResultSet result, List<ParquetType> types, Closeable after)
      implements ParsedTable.Rows {
    @Override
    public boolean next() throws IOException {
      try {
        return result.next();
      } catch (SQLException e) {
        throw explained(e);
      }
    }

    @Override
    public @Nullable Object value(int column) throws IOException {
      try {
        String text = result.getString(column + 1);
        ParquetType type = types.get(column);
        return text == null
            ? null
            : type.read(type.isNested() ? Json.tryParse(text) : StringNode.valueOf(text));
      } catch (SQLException e) {
        throw explained(e);
      }
    }

    @Override
    public void close() throws IOException {
      try (after;
          database) {
        result.close();
      } catch (SQLException e) {
        throw explained(e);
      }
    }
  }
}
