package io.recordsmcp.tools.schema;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.render.Format;
import io.recordsmcp.render.TokenEstimator;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.ToolContext;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lists objects, each with its fields in one line. Fields never push an object to a later page, and
 * the first listing has them only if that costs no request and few tokens.
 */
final class ObjectListing {
  private static final Duration TIME_FOR_FIELDS = Duration.ofSeconds(4);
  private static final Duration TIME_IN_FIRST_LISTING = Duration.ofSeconds(3);
  private static final int MOST_IN_FIRST_LISTING = 24;
  private static final int OBJECTS_AT_ONCE = 4;
  private static final int LONGEST_NOTE = 300;
  private static final DateTimeFormatter TODAY =
      DateTimeFormatter.ofPattern("EEEE uuuu-MM-dd", Locale.ENGLISH);

  private final ListedObjects listed;
  private final Catalog catalog;
  private final ToolContext context;
  private final List<Table> tables = new ArrayList<>();
  private final Map<String, String> failures = new ConcurrentHashMap<>();

  ObjectListing(ListedObjects listed, Catalog catalog, ToolContext context) {
    this.listed = listed;
    this.catalog = catalog;
    this.context = context;
  }

  Listing of(Joins joins) {
    // Starting the engine must not use up the seconds that views and files get.
    if (listed.objects().stream().anyMatch(object -> object.source().source().isLocal())) {
      context.engine().warmUp(context.call());
    }
    // A quarter of the budget is kept for notes.
    int budget = context.renderer().budget();
    if (listed.named()) {
      describeAsManyAsFit(budget * 3 / 4 - 100);
    } else {
      describeAllOrNone(budget * 3 / 8);
    }
    List<String> notes = new ArrayList<>();
    ZonedDateTime now = context.now().atZone(context.renderer().zone());
    notes.add("Today is %s. Times are in %s.".formatted(TODAY.format(now), now.getZone().getId()));
    if (tables.size() + failures.size() < listed.objects().size()) {
      notes.add(
          listed.named()
              ? "For the other objects' fields, name them in object, with commas."
              : "For fields and joins, name a source in object.");
    }
    notes.addAll(joins.among(tables));
    for (NamedSource source : listed.sources()) {
      notes.add(summary(source));
    }
    tables.stream()
        .map(table -> table.object().source())
        .distinct()
        .forEach(source -> notes.add(systemFieldsNote(source)));
    sharedNotes().forEach((note, objects) -> notes.add(Texts.list(objects, 3) + ": " + note));
    notes.addAll(FieldText.howToReachInto(tables));
    return new Listing(
        "object",
        List.of("object", "label", "fields", "note"),
        rows(),
        listed.caveats(),
        notes,
        List.of());
  }

  private void describeAsManyAsFit(int room) {
    Catalog brief = catalog.within(context.call().limitedTo(TIME_FOR_FIELDS));
    List<ObjectRef> objects = listed.objects();
    for (int first = 0; first < objects.size() && cost() < room; first += OBJECTS_AT_ONCE) {
      describe(objects.subList(first, Math.min(objects.size(), first + OBJECTS_AT_ONCE)), brief);
    }
    while (!tables.isEmpty() && cost() > room) {
      tables.remove(tables.size() - 1);
    }
    if (cost() > room) {
      failures.clear();
    }
  }

  private void describe(List<ObjectRef> objects, Catalog brief) {
    Workers.map(objects, OBJECTS_AT_ONCE, context.call(), object -> tryToDescribe(object, brief))
        .forEach(table -> table.ifPresent(tables::add));
  }

  private void describeAllOrNone(int room) {
    if (listed.objects().size() > MOST_IN_FIRST_LISTING) {
      return;
    }
    describe(listed.objects(), catalog.within(context.call().limitedTo(TIME_IN_FIRST_LISTING)));
    if (cost() > room) {
      tables.clear();
      failures.clear();
    }
  }

  private Optional<Table> tryToDescribe(ObjectRef object, Catalog brief) {
    try {
      return listed.named() ? Optional.of(brief.describe(object)) : brief.describeIfKnown(object);
    } catch (RecordsException e) {
      if (e.code() == CANCELLED) {
        throw e;
      }
      if (!e.endedTheCall() && e.code() != RATE_LIMITED) {
        failures.put(object.name(), Texts.oneLine(e.getMessage(), LONGEST_NOTE));
      }
      return Optional.empty();
    }
  }

  private int cost() {
    int overhead = context.format() == Format.MARKDOWN ? 0 : 20;
    return rows().stream()
        .mapToInt(row -> overhead + TokenEstimator.estimate(Json.array(row).toString()))
        .sum();
  }

  private List<List<String>> rows() {
    Map<String, Table> described = new HashMap<>();
    tables.forEach(table -> described.put(table.name(), table));
    Map<NamedSource, List<Field>> system = new HashMap<>();
    Map<String, String> firstWithFields = new HashMap<>();
    Set<String> shared = sharedNotes().keySet();
    List<List<String>> rows = new ArrayList<>();
    for (ObjectRef object : listed.objects()) {
      Table table = described.get(object.name());
      if (table == null) {
        String label = listed.named() ? label(object, object.summary().label()) : "";
        rows.add(
            List.of(
                object.sqlName(),
                label,
                "",
                FieldText.join(object.note(), failures.getOrDefault(object.name(), ""))));
        continue;
      }
      String fields = fields(table, system.computeIfAbsent(object.source(), this::systemFields));
      String first = firstWithFields.computeIfAbsent(fields, same -> object.sqlName());
      String own =
          String.join(
              " ", table.schema().notes().stream().filter(note -> !shared.contains(note)).toList());
      rows.add(
          List.of(
              object.sqlName(),
              listed.named() ? label(object, table.label()) : table.label(),
              first.equals(object.sqlName()) ? fields : "as " + first,
              FieldText.join(object.note(), Texts.oneLine(own, LONGEST_NOTE))));
    }
    return rows;
  }

  private static String label(ObjectRef object, String label) {
    List<String> aliases = object.summary().aliases();
    return FieldText.join(label, aliases.isEmpty() ? "" : "also " + String.join(", ", aliases));
  }

  private static String fields(Table table, List<Field> system) {
    List<String> names = system.stream().map(Field::name).toList();
    boolean hasThem =
        !system.isEmpty()
            && names.stream().allMatch(name -> table.schema().field(name).isPresent());
    List<Field> own =
        table.schema().fields().stream()
            .filter(
                field -> !hasThem || !names.contains(field.name()) || !table.note(field).isEmpty())
            .toList();
    return FieldText.join(FieldText.inLine(table, own), hasThem ? "+ system fields" : "");
  }

  /** Those that all the source's objects have, of the objects that have any. */
  private List<Field> systemFields(NamedSource source) {
    List<List<Field>> each =
        tables.stream()
            .filter(table -> table.object().source().equals(source))
            .map(
                table ->
                    table.schema().fields().stream()
                        .filter(
                            field ->
                                field.has(Field.Trait.SYSTEM)
                                    && !field.name().equals(ObjectSchema.ID))
                        .toList())
            .filter(fields -> !fields.isEmpty())
            .toList();
    return each.size() < 2
        ? List.of()
        : each.get(0).stream()
            .filter(field -> each.stream().allMatch(fields -> fields.contains(field)))
            .toList();
  }

  private String systemFieldsNote(NamedSource source) {
    List<Field> fields = systemFields(source);
    return tables.stream()
        .filter(table -> !fields.isEmpty() && table.schema().fields().containsAll(fields))
        .findFirst()
        .map(
            table ->
                "System fields in %s: %s."
                    .formatted(source.name(), FieldText.inLine(table, fields)))
        .orElse("");
  }

  /** The notes that several objects have, with those objects' names. */
  private Map<String, List<String>> sharedNotes() {
    Map<String, List<String>> objects = new LinkedHashMap<>();
    for (Table table : tables) {
      table
          .schema()
          .notes()
          .forEach(
              note ->
                  objects
                      .computeIfAbsent(note, first -> new ArrayList<>())
                      .add(table.object().summary().name()));
    }
    objects.values().removeIf(names -> names.size() == 1);
    return objects;
  }

  private String summary(NamedSource source) {
    return "%s (%s): %s. %s"
        .formatted(
            source.name(),
            source.type(),
            Texts.count(listed.of(source).size(), "object"),
            (source.note() + " " + String.join(" ", source.source().notes())).strip())
        .strip();
  }
}
