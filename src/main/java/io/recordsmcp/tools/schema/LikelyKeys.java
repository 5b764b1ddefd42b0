package io.recordsmcp.tools.schema;

import static java.util.stream.Collectors.toSet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.tools.ToolContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * Guesses joins between files. A column likely refers to another table's if that one is unique and
 * holds most of a sample of its values. Numbers and dates overlap by chance, so their names must
 * agree as well.
 */
final class LikelyKeys {
  private static final Duration LONGEST = Duration.ofSeconds(10);
  private static final int MOST_TABLES = 40;
  private static final int MOST_COLUMNS = 60;
  private static final int ROWS_SAMPLED = 4_096;
  private static final int VALUES_SAMPLED = 12;
  private static final int LONGEST_KEY = 48;
  private static final int MOST_VALUES_ASKED = 1_500;
  private static final int FEWEST_VALUES_WITHOUT_A_NAME = 3;
  private static final int SCATTER = 0x9e3779b1;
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
    KeyValues values =
        new KeyValues(
            catalog,
            context,
            context
                .call()
                .limitedTo(
                    Collections.min(List.of(LONGEST, context.call().remaining().dividedBy(3)))));
    List<Profile> columns =
        tables.stream().flatMap(table -> profile(table, values).stream()).toList();
    List<Join> joins = new ArrayList<>();
    for (Profile key : columns) {
      List<Profile> candidates =
          columns.stream().filter(column -> mayReferTo(column, key)).toList();
      for (Profile column : referring(candidates, key, values)) {
        if (!joins.contains(new Join(key, column))) {
          joins.add(new Join(column, key));
        }
      }
    }
    if (!values.wasLate()) {
      known.put(tables, List.copyOf(joins));
    }
    return new Guesses(joins, !values.wasLate());
  }

  private static List<Profile> profile(Table table, KeyValues values) {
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
    List<Row> rows =
        fields.isEmpty() ? List.of() : values.first(table, fields, ROWS_SAMPLED, LONGEST_KEY);
    List<Profile> profiles = new ArrayList<>();
    for (int index = 0; index < fields.size(); index++) {
      int column = index;
      List<String> texts =
          rows.stream()
              .map(row -> row.get(column))
              .filter(Objects::nonNull)
              .map(String::valueOf)
              .toList();
      Set<String> distinct = new HashSet<>(texts);
      IntSummaryStatistics lengths = distinct.stream().mapToInt(String::length).summaryStatistics();
      if (!texts.isEmpty() && lengths.getMax() <= LONGEST_KEY) {
        boolean unique = texts.size() > 1 && distinct.size() == texts.size();
        profiles.add(
            new Profile(
                table,
                fields.get(index),
                unique,
                lengths.getMin(),
                lengths.getMax(),
                sample(distinct)));
      }
    }
    return profiles;
  }

  /** Spread over the values, and the same each time. */
  private static List<String> sample(Set<String> values) {
    NavigableMap<Integer, String> byHash = new TreeMap<>();
    for (String value : values) {
      byHash.put(value.hashCode() * SCATTER, value);
      if (byHash.size() > VALUES_SAMPLED) {
        byHash.pollLastEntry();
      }
    }
    return byHash.values().stream()
        .filter(value -> value.chars().noneMatch(Character::isISOControl))
        .toList();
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
  private static List<Profile> referring(List<Profile> candidates, Profile key, KeyValues values) {
    if (candidates.isEmpty()) {
      return List.of();
    }
    Set<String> asked =
        candidates.stream()
            .flatMap(column -> column.sample().stream())
            .distinct()
            .limit(MOST_VALUES_ASKED)
            .collect(toSet());
    Set<String> found = values.heldOnce(key.table(), key.field(), asked);
    return candidates.stream()
        .filter(
            column ->
                column.sample().stream().filter(found::contains).count()
                    >= SHARE_FOUND * column.sample().size())
        .toList();
  }

  private static List<String> names(Table table) {
    return table.schema().fields().stream().map(Field::name).toList();
  }
}
