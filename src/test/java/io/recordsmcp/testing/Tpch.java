package io.recordsmcp.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** TPC-H's data, its 22 statements, and their published answers at scale 0.01. */
public final class Tpch {
  public static final List<String> TABLES =
      TpchTable.getTables().stream().map(TpchTable::getTableName).toList();
  public static final List<Integer> NUMBERS = IntStream.rangeClosed(1, 22).boxed().toList();

  private Tpch() {}

  /** The view of statement 15 becomes a CTE. */
  public static String statement(int number) {
    return resource("q" + number + ".sql")
        .replaceFirst("--.*\n", "")
        .replaceFirst("(?s)CREATE OR REPLACE VIEW revenue AS(.*?);", "WITH revenue AS ($1)");
  }

  /** A published number is rounded to the places that it shows. */
  public static void assertPublished(int number, List<String> rows) {
    List<String> published =
        resource("q" + number + ".result").lines().skip(1).filter(line -> !line.isBlank()).toList();
    assertThat(rows).as("statement " + number).hasSameSizeAs(published);
    for (int row = 0; row < rows.size(); row++) {
      String[] values = rows.get(row).split("\\|", -1);
      String[] expected = published.get(row).split("\\|", -1);
      for (int column = 0; column < values.length; column++) {
        if (expected[column].matches("-?\\d+\\.\\d+")) {
          BigDecimal rounded = new BigDecimal(expected[column]);
          assertThat(new BigDecimal(values[column]))
              .as("statement " + number)
              .isCloseTo(
                  rounded,
                  within(rounded.ulp().divide(BigDecimal.valueOf(2)).max(new BigDecimal("1e-8"))));
        } else {
          assertThat(values[column].strip())
              .as("statement " + number)
              .isEqualToIgnoringCase(expected[column].strip());
        }
      }
    }
  }

  public static void writeCsv(Path folder, double scale) throws IOException {
    for (TpchTable<?> table : TpchTable.getTables()) {
      try (BufferedWriter out =
          Files.newBufferedWriter(folder.resolve(table.getTableName() + ".csv"))) {
        out.write(
            table.getColumns().stream()
                .map(TpchColumn::getColumnName)
                .collect(joining(",", "", "\n")));
        for (Iterator<List<Object>> rows = rows(table, scale).iterator(); rows.hasNext(); ) {
          out.write(
              rows.next().stream()
                  .map(String::valueOf)
                  .map(text -> text.contains(",") ? '"' + text + '"' : text)
                  .collect(joining(",", "", "\n")));
        }
      }
    }
  }

  public static List<FakeObject> apaasObjects(double scale) {
    List<FakeObject> objects = new ArrayList<>();
    for (TpchTable<?> table : TpchTable.getTables()) {
      FakeObject object =
          FakeObject.of(
              table.getTableName(),
              table.getColumns().stream()
                  .map(column -> FakeField.of(column.getColumnName(), apaasType(column)))
                  .toArray(FakeField[]::new));
      AtomicLong id = new AtomicLong();
      rows(table, scale).forEach(row -> object.add(id.incrementAndGet(), row.toArray()));
      objects.add(object);
    }
    return objects;
  }

  private static <E extends TpchEntity> Stream<List<Object>> rows(
      TpchTable<E> table, double scale) {
    return StreamSupport.stream(table.createGenerator(scale, 1, 1).spliterator(), false)
        .map(row -> table.getColumns().stream().map(column -> value(column, row)).toList());
  }

  private static <E extends TpchEntity> Object value(TpchColumn<E> column, E row) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> column.getIdentifier(row);
      case INTEGER -> (long) column.getInteger(row);
      case DOUBLE -> BigDecimal.valueOf(Math.round(column.getDouble(row) * 100), 2);
      case DATE -> LocalDate.ofEpochDay(column.getDate(row));
      case VARCHAR -> column.getString(row);
    };
  }

  private static String apaasType(TpchColumn<?> column) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER, INTEGER -> "bigint";
      case DOUBLE -> "decimal";
      case DATE -> "date";
      case VARCHAR -> "text";
    };
  }

  private static String resource(String name) {
    try (InputStream text = TpchTable.class.getResourceAsStream("queries/" + name)) {
      return new String(text.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
