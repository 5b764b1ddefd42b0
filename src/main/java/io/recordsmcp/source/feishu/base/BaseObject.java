package io.recordsmcp.source.feishu.base;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import java.net.URL;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A table.
 *
 * @param columns by their names here, without those that every record has
 */
record BaseObject(Base base, TableId table, Map<String, Column> columns) implements Handle {
  static final String URL = "_url";

  /** What Base adds beside a record's fields, by the names here. */
  static final Map<String, Column> AUTOMATIC =
      Map.of(
          "_created_at", automatic("created_time", FieldKind.TIME),
          "_updated_at", automatic("last_modified_time", FieldKind.TIME),
          "_created_by", automatic("created_by", FieldKind.PERSON),
          "_updated_by", automatic("last_modified_by", FieldKind.PERSON));

  static BaseObject of(ObjectSchema schema) {
    return (BaseObject) schema.handle();
  }

  static BaseObject of(Base base, TableId table, List<Column> fields) {
    UniqueNames names = new UniqueNames();
    Stream.concat(Stream.of(ObjectSchema.ID, URL), AUTOMATIC.keySet().stream())
        .forEach(names::claim);
    Map<String, Column> columns = new LinkedHashMap<>();
    fields.forEach(
        column ->
            columns.put(
                names.claim(column.field().isBlank() ? "field" : column.field().strip()), column));
    fields.stream()
        .filter(column -> column.kind() == FieldKind.LINK)
        .forEach(
            link ->
                columns.put(
                    names.claim(link.field().strip() + "_ids"), link.as(FieldKind.LINK_ID, true)));
    return new BaseObject(base, table, columns);
  }

  Optional<Column> column(String name) {
    return Optional.ofNullable(columns.get(name));
  }

  /** The names of the columns, automatic ones too, that pass a test. */
  Set<String> names(Predicate<Column> test) {
    return Stream.concat(columns.entrySet().stream(), AUTOMATIC.entrySet().stream())
        .filter(column -> test.test(column.getValue()))
        .map(Map.Entry::getKey)
        .collect(toSet());
  }

  /**
   * @param objects the names of the base's tables here, by their ids
   */
  ObjectSchema schema(ObjectSummary object, Map<String, String> objects, List<String> notes) {
    List<Field> fields =
        new ArrayList<>(List.of(Field.of(ObjectSchema.ID, Scalar.VARCHAR, Trait.FILTER)));
    columns.forEach((name, column) -> fields.add(field(name, column, objects)));
    new TreeMap<>(AUTOMATIC)
        .forEach(
            (name, column) ->
                fields.add(Field.of(name, column.type(), Trait.HIDDEN, Trait.SYSTEM)));
    fields.add(Field.of(URL, Scalar.VARCHAR, Trait.HIDDEN, Trait.SYSTEM));
    String title = names(Column::isPrimary).stream().min(Comparator.naturalOrder()).orElse("");
    return new ObjectSchema(object.name(), object.label(), fields, title, notes, List.of(), this);
  }

  private static Field field(String name, Column column, Map<String, String> objects) {
    boolean ids = column.kind() == FieldKind.LINK_ID;
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (column.isFiltered()) {
      traits.add(Trait.FILTER);
    }
    if (column.isSorted()) {
      traits.add(Trait.SORT);
    }
    if (column.kind() == FieldKind.LINK) {
      traits.add(Trait.COSTLY_MEMBERS);
    }
    if (ids || column.isWithheld()) {
      traits.add(Trait.HIDDEN);
    }
    Field field =
        new Field(
            name,
            column.type(),
            ids ? "" : column.field(),
            column.options(),
            traits,
            column.note());
    String target = objects.get(column.linkedTable());
    return ids && target != null ? field.linkedTo(target, ObjectSchema.ID) : field;
  }

  private static Column automatic(String key, FieldKind kind) {
    return new Column(key, kind, false, false, Json.object());
  }
}
