package io.recordsmcp.tools.schema;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.tools.ToolContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Guesses joins between files. A column likely refers to another table's if that one is unique and
 * holds most of a sample of its values. Numbers and dates overlap by chance, so their names must
 * agree as well.
 */
final class LikelyKeys {
  private static final Duration TIME = Duration.ofSeconds(5);
  private static final int MOST_TABLES = 40;
  private static final int MOST_COLUMNS = 60;
  private static final int ROWS_SAMPLED = 5_000;
  private static final int VALUES_SAMPLED = 12;
  private static final int LONGEST_KEY = 48;
  private static final int MOST_VALUES_ASKED = 1_500;
  private static final int FEWEST_VALUES_WITHOUT_A_NAME = 3;
  private static final double SHARE_FOUND = 0.7;

  /** A column, as the table's first rows show it. */
  record Profile(
      Table table, Field field, boolean unique, long shortest, long longest, List<String> sample) {}

  record Join(Profile from, Profile to) {}

  /** They are not finished if the time ran out first. */
  record Guesses(List<Join> joins, boolean finished) {}

  /** A file's schema is equal to an earlier one only while the file is unchanged. */
  private final Cache<List<Table>, List<Join>> known =
      Caffeine.newBuilder().maximumSize(16).softValues().build();

  /** As many as a few seconds allow. */
  Guesses among(List<Table> all, Catalog catalog, ToolContext context) {
    List<Table> tables =
        all.stream()
            .filter(table -> table.source().isLocal() && !table.object().isView())
            .limit(MOST_TABLES)
            .toList();
    List<Join> earlier = tables.size() < 2 ? List.of() : known.getIfPresent(tables);
    if (earlier != null) {
      return new Guesses(earlier, true);
    }
    Call call = context.call().limitedTo(TIME);
    AtomicBoolean late = new AtomicBoolean();
    Function<String, Optional<Row>> ask =
        sql -> {
          try {
            return firstRow(sql, catalog.within(call), context, call);
          } catch (RecordsException e) {
            // A guess is not worth an error.
            if (e.code() == CANCELLED) {
              throw e;
            }
            late.compareAndSet(false, e.code() == TIMED_OUT);
            return Optional.empty();
          }
        };
    List<Profile> columns = tables.stream().flatMap(table -> profile(table, ask).stream()).toList();
    List<Join> joins = new ArrayList<>();
    for (Profile key : columns) {
      List<Profile> candidates =
          columns.stream().filter(column -> mayReferTo(column, key)).toList();
      for (Profile column : referring(candidates, key, ask)) {
        if (!joins.contains(new Join(key, column))) {
          joins.add(new Join(column, key));
        }
      }
    }
    if (!late.get()) {
      known.put(tables, List.copyOf(joins));
    }
    return new Guesses(joins, !late.get());
  }

  private static List<Profile> profile(Table table, Function<String, Optional<Row>> ask) {
    List<Field> fields =
        table.schema().fields().stream()
            .filter(
                field -> List.of(Scalar.BIGINT, Scalar.VARCHAR, Scalar.DATE).contains(field.type()))
            .filter(field -> !field.has(Field.Trait.HIDDEN))
            // A numeric _id is as a rule only the row's number.
            .filter(
                field -> !field.name().equals(ObjectSchema.ID) || field.type() == Scalar.VARCHAR)
            .limit(MOST_COLUMNS)
            .toList();
    if (fields.isEmpty()) {
      return List.of();
    }
    String each =
        "count(%1$s) > 1 AND count(%1$s) = count(DISTINCT %1$s), min(length(%1$s)),"
            + " max(length(%1$s)), arg_min(DISTINCT left(%1$s, %2$d), hash(%1$s), %3$d)";
    String sql =
        "SELECT %s FROM (FROM %s LIMIT %d)"
            .formatted(
                fields.stream()
                    .map(field -> each.formatted(text(field), LONGEST_KEY, VALUES_SAMPLED))
                    .collect(joining(", ")),
                table.object().sqlName(),
                ROWS_SAMPLED);
    List<Profile> profiles = new ArrayList<>();
    for (Row row : ask.apply(sql).stream().toList()) {
      for (int index = 0; index < fields.size(); index++) {
        if (row.get(4 * index + 2) instanceof Long longest
            && longest <= LONGEST_KEY
            && row.get(4 * index + 3) instanceof List<?> sample) {
          profiles.add(
              new Profile(
                  table,
                  fields.get(index),
                  Boolean.TRUE.equals(row.get(4 * index)),
                  (Long) requireNonNull(row.get(4 * index + 1)),
                  longest,
                  sample.stream()
                      .map(String::valueOf)
                      .filter(value -> value.chars().noneMatch(Character::isISOControl))
                      .toList()));
        }
      }
    }
    return profiles;
  }

  private static boolean mayReferTo(Profile column, Profile key) {
    if (!key.unique()
        || column.sample().isEmpty()
        || names(column.table()).equals(names(key.table()))) {
      return false;
    }
    return KeyNames.refersTo(
            column.field().name(), key.table().object().summary().name(), key.field().name())
        || (column.field().type() == Scalar.VARCHAR
            && key.field().type() == Scalar.VARCHAR
            && column.sample().size() >= FEWEST_VALUES_WITHOUT_A_NAME
            && column.shortest() <= key.longest()
            && column.longest() >= key.shortest());
  }

  /** Looks each candidate's sample up in the key's whole table. */
  private static List<Profile> referring(
      List<Profile> candidates, Profile key, Function<String, Optional<Row>> ask) {
    if (candidates.isEmpty()) {
      return List.of();
    }
    String values =
        candidates.stream()
            .flatMap(column -> column.sample().stream())
            .distinct()
            .limit(MOST_VALUES_ASKED)
            .collect(joining("\t"));
    String sql =
        "SELECT list(DISTINCT %1$s), count(*) = count(DISTINCT %1$s) FROM %2$s WHERE %1$s IN (SELECT unnest(string_split(%3$s, chr(9))))"
            .formatted(text(key.field()), key.table().object().sqlName(), SqlText.literal(values));
    List<?> found =
        ask.apply(sql)
            .filter(row -> Boolean.TRUE.equals(row.get(1)))
            .<List<?>>map(row -> (List<?>) row.get(0))
            .orElse(List.of());
    return candidates.stream()
        .filter(
            column ->
                column.sample().stream().filter(found::contains).count()
                    >= SHARE_FOUND * column.sample().size())
        .toList();
  }

  private static Optional<Row> firstRow(
      String sql, Catalog catalog, ToolContext context, Call call) {
    Query query =
        new Query(
            sql,
            context.now(),
            1,
            1,
            ResultPosition.START,
            Query.Freshness.RECENT,
            Optional.empty());
    return context.engine().run(query, catalog, call).rows().stream()
        .map(QueryResult.ResultRow::values)
        .findFirst();
  }

  private static List<String> names(Table table) {
    return table.schema().fields().stream().map(Field::name).toList();
  }

  private static String text(Field field) {
    return SqlText.quoted(field.name()) + "::VARCHAR";
  }
}
