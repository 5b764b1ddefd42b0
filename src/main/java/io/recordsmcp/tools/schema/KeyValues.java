package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.tools.ToolContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Reads the values that may be keys, as text. A small table is read from its source, which spares
 * its conversion and a statement for each key. A table that cannot be read in time has no values.
 */
final class KeyValues {
  private static final long MOST_ROWS_WITHOUT_ENGINE = 20_000;

  private final Catalog catalog;
  private final ToolContext context;
  private final Call call;
  private boolean late;

  KeyValues(Catalog catalog, ToolContext context, Call call) {
    this.catalog = catalog.within(call);
    this.context = context;
    this.call = call;
  }

  /** Whether the time ran out. */
  boolean wasLate() {
    return late;
  }

  /** The first rows. A value is cut where that shows it to be longer than any key. */
  List<Row> first(Table table, List<Field> fields, int rows, int longest) {
    String values =
        fields.stream()
            .map(field -> "left(%s, %d)".formatted(text(field), longest + 1))
            .collect(joining(", "));
    return unlessFailing(
        () ->
            isSmall(table)
                ? scan(table, fields, rows)
                : ask(
                    "SELECT %s FROM %s LIMIT %d".formatted(values, table.object().sqlName(), rows),
                    rows));
  }

  /** Those of the values that the whole column holds, or none if it holds one of them twice. */
  Set<String> heldOnce(Table table, Field field, Set<String> values) {
    String sql =
        "SELECT %1$s FROM %2$s WHERE %1$s IN (SELECT unnest(string_split(%3$s, chr(9)))) LIMIT %4$d"
            .formatted(
                text(field),
                table.object().sqlName(),
                SqlText.literal(String.join("\t", values)),
                values.size() + 1);
    List<String> found =
        unlessFailing(
                () ->
                    isSmall(table)
                        ? scan(table, List.of(field), Integer.MAX_VALUE)
                        : ask(sql, values.size() + 1))
            .stream()
            .flatMap(row -> Stream.ofNullable(row.get(0)))
            .map(String::valueOf)
            .filter(values::contains)
            .toList();
    Set<String> distinct = Set.copyOf(found);
    return distinct.size() == found.size() ? distinct : Set.of();
  }

  private static boolean isSmall(Table table) {
    return table.source().localTable(table.schema()).stream()
        .allMatch(local -> local.rows() <= MOST_ROWS_WITHOUT_ENGINE);
  }

  private List<Row> scan(Table table, List<Field> fields, int most) {
    Scan scan = table.source().plan(ScanRequest.ofAll(table.schema(), fields));
    List<Row> rows = new ArrayList<>();
    for (List<String> next = scan.starts(); !next.isEmpty() && rows.size() < most; ) {
      Page page = scan.read(next.get(0), call);
      page.rows().stream().limit(most - rows.size()).forEach(rows::add);
      next = page.next();
    }
    return rows;
  }

  private List<Row> ask(String sql, int rows) {
    Query query =
        new Query(
            sql,
            context.now(),
            rows,
            rows,
            ResultPosition.START,
            Query.Freshness.RECENT,
            Optional.empty());
    return context.engine().run(query, catalog, call).rows().stream()
        .map(QueryResult.ResultRow::values)
        .toList();
  }

  /** A guess is not worth an error. */
  private List<Row> unlessFailing(Supplier<List<Row>> reading) {
    try {
      return reading.get();
    } catch (RecordsException e) {
      if (e.code() == ErrorCode.CANCELLED) {
        throw e;
      }
      late |= e.code() == ErrorCode.TIMED_OUT;
      return List.of();
    }
  }

  private static String text(Field field) {
    return SqlText.quoted(field.name()) + "::VARCHAR";
  }
}
