package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.SchemaChangedException;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Lists the tables of all linked bases, and describes each. */
final class BaseMetadata {
  /** A table, with the names here of all tables of its base, by their ids. */
  private record Listed(Base base, TableId table, Map<String, String> objects) implements Handle {}

  /** A link that cannot be read is listed too, so that no search passes over it unsaid. */
  private record Unreadable(ErrorCode code, String reason) implements Handle {}

  private record Found(Base base, String id, String name) {}

  private final BaseClient client;
  private final List<BaseLink> links;
  private final ZoneId zone;

  BaseMetadata(BaseClient client, List<BaseLink> links, ZoneId zone) {
    this.client = client;
    this.links = links;
    this.zone = zone;
  }

  List<ObjectSummary> objects(Call call) {
    Map<String, Unreadable> failures = new LinkedHashMap<>();
    Set<String> seen = new HashSet<>();
    List<Found> tables = new ArrayList<>();
    for (BaseLink link : links) {
      for (String token : unlessShutOut(link.token(), failures, () -> client.bases(link, call))) {
        if (seen.add(token)) {
          tables.addAll(unlessShutOut(token, failures, () -> tables(token, link, call)));
        }
      }
    }
    if (tables.isEmpty() && !failures.isEmpty()) {
      Unreadable first = failures.values().iterator().next();
      throw new RecordsException(first.code(), first.reason());
    }
    UniqueNames names = new UniqueNames();
    List<ObjectSummary> objects = new ArrayList<>(named(tables, names));
    failures.forEach(
        (token, failure) ->
            objects.add(
                ObjectSummary.of(
                    names.claim(token),
                    "a link that cannot be read; get-schema of it says why",
                    failure)));
    return objects;
  }

  ObjectSchema describe(ObjectSummary object, Call call) {
    if (object.handle() instanceof Unreadable failure) {
      throw new RecordsException(failure.code(), failure.reason());
    }
    Listed listed = (Listed) object.handle();
    List<Column> columns = typed(listed.table(), columns(listed.table(), call), call);
    return BaseObject.of(listed.base(), listed.table(), columns)
        .schema(object, listed.objects(), notes(listed.base()));
  }

  /** A table's fields as they are now, with formulas and lookups untyped. */
  List<Column> columns(TableId table, Call call) {
    return client.fields(table, call).stream().map(Column::read).toList();
  }

  /** Throws if the table's fields or their options are no longer these. */
  void checkUnchanged(ObjectSchema schema, Call call) {
    BaseObject object = BaseObject.of(schema);
    Function<Collection<Column>, Set<Object>> outline =
        columns ->
            columns.stream()
                .map(
                    column ->
                        List.of(column.field(), column.definition().path("type"), column.options()))
                .collect(toSet());
    if (!outline
        .apply(columns(object.table(), call))
        .equals(outline.apply(object.columns().values()))) {
      throw new SchemaChangedException(schema.name());
    }
  }

  private List<Found> tables(String token, BaseLink link, Call call) {
    Base base = Base.read(token, link, client.app(token, call));
    List<JsonNode> tables = client.tables(token, call);
    if (tables.isEmpty() && base.advanced()) {
      throw client.failure(
          SOURCE_REFUSED,
          "The base's advanced permissions hide all its tables. " + BaseErrors.HOW_TO_SEE_ALL);
    }
    return tables.stream()
        .map(
            table ->
                new Found(
                    base, Json.text(table.path("table_id")), Json.text(table.path("name")).strip()))
        .toList();
  }

  private static <T> List<T> unlessShutOut(
      String token, Map<String, Unreadable> failures, Supplier<List<T>> request) {
    try {
      return request.get();
    } catch (RecordsException e) {
      if (e.code() != SOURCE_REFUSED && e.code() != NOT_FOUND) {
        throw e;
      }
      failures.put(
          token,
          new Unreadable(e.code(), "%s The document is %s.".formatted(e.getMessage(), token)));
      return List.of();
    }
  }

  private static List<ObjectSummary> named(List<Found> tables, UniqueNames names) {
    Map<String, Long> uses =
        tables.stream()
            .flatMap(table -> Stream.of(table.name(), table.id()))
            .collect(groupingBy(Texts::fold, counting()));
    Predicate<String> isUnique =
        name -> !name.isEmpty() && uses.getOrDefault(Texts.fold(name), 0L) == 1;
    boolean severalBases = tables.stream().map(Found::base).distinct().count() > 1;
    Map<Base, Map<String, String>> objectsOf = new HashMap<>();
    List<ObjectSummary> objects = new ArrayList<>();
    for (Found table : tables) {
      Base base = table.base();
      String name =
          names.claim(
              isUnique.test(table.name()) ? table.name() : base.name() + "_" + table.name());
      Map<String, String> siblings = objectsOf.computeIfAbsent(base, any -> new HashMap<>());
      siblings.put(table.id(), name);
      objects.add(
          new ObjectSummary(
              name,
              severalBases ? "in " + base.name() : "",
              Stream.of(table.id()).filter(isUnique).toList(),
              ObjectSummary.Searched.ALWAYS,
              new Listed(base, new TableId(base.token(), table.id()), siblings)));
    }
    return objects;
  }

  /**
   * Only cells show whether a formula or lookup gives a list, and often only they show its type.
   */
  private List<Column> typed(TableId table, List<Column> columns, Call call) {
    List<String> computed = columns.stream().filter(Column::computed).map(Column::field).toList();
    if (computed.isEmpty()) {
      return columns;
    }
    ListPage sample =
        sample(table, BaseClient.selecting(computed), call)
            .orElseGet(() -> client.search(table, Json.object(), "", 20, call));
    return columns.stream()
        .map(column -> column.computed() ? typed(table, column, sample, call) : column)
        .toList();
  }

  private Column typed(TableId table, Column column, ListPage sample, Call call) {
    Column typed = column.typedBy(sample.items());
    if (typed.kind() != FieldKind.UNTYPED || sample.nextToken().isEmpty()) {
      return typed;
    }
    ObjectNode filled = BaseClient.selecting(List.of(column.field()));
    filled.set(
        "filter", BaseClient.group("and", List.of(BaseClient.test(column.field(), "isNotEmpty"))));
    return sample(table, filled, call).map(page -> column.typedBy(page.items())).orElse(typed);
  }

  /** Empty if Base refuses the request. */
  private Optional<ListPage> sample(TableId table, JsonNode body, Call call) {
    try {
      return Optional.of(client.search(table, body, "", BaseClient.LARGEST_PAGE, call));
    } catch (RecordsException e) {
      if (!e.mayBeRefusal()) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private List<String> notes(Base base) {
    List<String> notes = new ArrayList<>();
    if (base.advanced()) {
      notes.add(
          "Advanced permissions may hide rows and fields from the app. "
              + BaseErrors.HOW_TO_SEE_ALL);
    }
    if (!base.zone().isEmpty() && !base.zone().equals(zone.getId())) {
      notes.add("The base shows dates in %s, and answers here in %s.".formatted(base.zone(), zone));
    }
    return notes;
  }
}
