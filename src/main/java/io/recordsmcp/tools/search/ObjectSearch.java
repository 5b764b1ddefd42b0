package io.recordsmcp.tools.search;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.render.Answer;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.KeywordMatcher;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Digests;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.cursor.Cursor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The search of one object, which is a statement with keywords. */
final class ObjectSearch {
  private static final int CONTEXT_CHARS = 40;
  private static final int MOST_SNIPPETS = 3;

  private final SearchRequest request;
  private final Table table;
  private final Keywords keywords;

  /** The selected names that this object has, each with its SQL. */
  private final Map<String, String> selected = new LinkedHashMap<>();

  private final QueryResult result;

  /** Runs it. Throws UnknownNameException if the object has none of the fields to search in. */
  ObjectSearch(
      SearchRequest request, Table table, Cursor cursor, Catalog catalog, ToolContext context) {
    this.request = request;
    this.table = table;
    List<String> fields =
        request.fields().stream()
            .flatMap(name -> table.schema().field(name).stream())
            .map(Field::name)
            .toList();
    if (fields.isEmpty() && !request.fields().isEmpty()) {
      throw Table.unknownField(request.fields().get(0), List.of(table));
    }
    this.keywords = new Keywords(request.terms(), request.match(), fields);
    request.select().forEach(name -> path(table, name).ifPresent(sql -> selected.put(name, sql)));
    // A search has no way to ask for fresh rows, so only its later pages reuse any.
    Query.Freshness freshness =
        cursor.positions().isEmpty() ? Query.Freshness.CURRENT : Query.Freshness.RECENT;
    Query query =
        new Query(
            sql(),
            cursor.now(),
            request.limit(),
            request.limit(),
            cursor.position(key()),
            freshness,
            Optional.of(keywords));
    this.result = context.engine().run(query, catalog, context.call());
  }

  /** A field, or a path such as owner._email, as SQL. */
  static Optional<String> path(Table table, String name) {
    List<String> parts =
        table.schema().field(name).isPresent() ? List.of(name) : List.of(name.split("\\.", -1));
    return table
        .schema()
        .field(parts.get(0))
        .map(field -> parts.stream().map(SqlText::quoted).collect(joining(".")));
  }

  Table table() {
    return table;
  }

  QueryResult result() {
    return result;
  }

  /** This object's place in a cursor. */
  int key() {
    return Digests.fingerprint(table.name());
  }

  /** What a hit shows, by column. */
  Map<Answer.Column, @Nullable Object> hit(QueryResult.ResultRow row) {
    int own = result.columns().size() - selected.size();
    List<Field> fields =
        result.columns().subList(0, own).stream()
            .map(column -> table.schema().field(column.name()).orElseThrow())
            .toList();
    Map<Answer.Column, @Nullable Object> hit = new LinkedHashMap<>();
    hit.put(Answer.Column.of("_object", "VARCHAR"), table.name());
    hit.put(Answer.Column.of(ObjectSchema.ID, "VARCHAR"), row.id().orElse(null));
    boolean full = request.detail() == SearchRequest.Detail.FULL;
    for (int index = 1; index < own; index++) {
      Field field = fields.get(index);
      if (full) {
        hit.put(Answer.Column.of(field.name(), field.type().sql()), row.values().get(index));
      } else if (request.select().isEmpty() && field.name().equals(table.schema().titleField())) {
        hit.put(Answer.Column.of("_title", "VARCHAR"), row.values().get(index));
      }
    }
    int index = own;
    for (String name : selected.keySet()) {
      if (hit.keySet().stream().noneMatch(column -> column.name().equalsIgnoreCase(name))) {
        hit.put(
            Answer.Column.of(name, result.columns().get(index).type()), row.values().get(index));
      }
      index++;
    }
    if (!full) {
      hit.put(Answer.Column.of("_match", "VARCHAR"), snippets(fields, row.values()));
    }
    return hit;
  }

  private String sql() {
    List<String> items = new ArrayList<>();
    if (request.detail() == SearchRequest.Detail.FULL || keywords.fields().isEmpty()) {
      items.add("*");
    } else {
      Stream.concat(
              Stream.of(ObjectSchema.ID, table.schema().titleField()), keywords.fields().stream())
          .filter(name -> !name.isEmpty())
          .distinct()
          .forEach(name -> items.add(SqlText.quoted(name)));
    }
    selected
        .values()
        .forEach(path -> items.add(path + " AS records_mcp_" + (1_000 + items.size())));
    // Each fragment ends its line, so that a comment in it cannot swallow what follows.
    return "SELECT %s FROM %s%s%s"
        .formatted(
            String.join(", ", items),
            table.object().sqlName(),
            request.where().map(condition -> "\nWHERE (" + condition + "\n)").orElse(""),
            request.orderBy().map(keys -> "\nORDER BY " + keys).orElse(""));
  }

  private String snippets(List<Field> fields, Row row) {
    Map<String, String> byPlace = new LinkedHashMap<>();
    for (KeywordMatcher.Occurrence found : new KeywordMatcher(keywords, fields).occurrences(row)) {
      if (byPlace.values().stream()
          .noneMatch(shown -> Texts.fold(shown).contains(Texts.fold(found.term())))) {
        byPlace.put(found.field() + found.index(), found.field() + ": " + around(found));
      }
    }
    return byPlace.values().stream().limit(MOST_SNIPPETS).collect(joining("; "));
  }

  private static String around(KeywordMatcher.Occurrence found) {
    String text = found.text();
    int start = Texts.prefix(text, Math.max(0, found.index() - CONTEXT_CHARS)).length();
    int end = Texts.prefix(text, found.index() + found.term().length() + CONTEXT_CHARS).length();
    return (start > 0 ? "…" : "")
        + Texts.oneLine(text.substring(start, end), Integer.MAX_VALUE)
        + (end < text.length() ? "…" : "");
  }
}
