package io.recordsmcp.source.files;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * A table as it was when it was described.
 *
 * @param identity tells it from every other table on this machine
 * @param reading analyzes the table, unless this process has, to get at its rows
 */
record TableSnapshot(
    String identity, TableOutline table, Origin origin, Function<Call, ParsedTable> reading)
    implements Handle {
  private static final List<Pattern> TITLES =
      List.of(
          Pattern.compile("(?i)_?name|title|subject|名称|姓名|标题|名字"),
          Pattern.compile("(?i).*(name|title|名称|姓名|标题)"));

  /** Where a table's rows come from. */
  interface Origin {
    /** Differs for other contents, and survives a restart. */
    String version();

    /** Throws DATA_CHANGED unless the contents are still those that were described. */
    void checkUnchanged();

    RecordsException failure(Exception cause);
  }

  /**
   * @param place names the file for a reader of the schema
   */
  ObjectSchema schema(String name, String place) {
    List<Field> fields = new ArrayList<>();
    fields.add(Field.of(ObjectSchema.ID, Scalar.BIGINT).withNote("The record's number."));
    for (Column column : table.columns()) {
      Field field = column.field();
      if (column.name().equalsIgnoreCase(ObjectSchema.ID)) {
        fields.set(0, Field.of(ObjectSchema.ID, column.type()).withNote(field.note()));
      } else {
        fields.add(field);
      }
    }
    List<String> notes = new ArrayList<>();
    notes.add(
        "%s: %s. %s"
            .formatted(place, Texts.count(table.rowCount(), "row"), String.join(" ", table.notes()))
            .strip());
    notes.addAll(table.doubts(name));
    return new ObjectSchema(name, "", fields, titleField(fields), notes, List.of(), this);
  }

  LocalTable localTable(String name) {
    boolean numbered =
        table.columns().stream()
            .noneMatch(column -> column.name().equalsIgnoreCase(ObjectSchema.ID));
    return new LocalTable(
        identity,
        table.version(),
        table.rowCount(),
        numbered,
        fields -> table.caveats(name, fields),
        table.converted(),
        call -> reading.apply(call).bulk().map(this::inOrderOfFields));
  }

  LocalTable.Bulk inOrderOfFields(ParsedTable.Bulk bulk) {
    List<String> values = new ArrayList<>(List.of(ParsedTable.Bulk.NUMBER));
    for (int index = 0; index < bulk.values().size(); index++) {
      if (table.columns().get(index).name().equalsIgnoreCase(ObjectSchema.ID)) {
        values.set(0, bulk.values().get(index));
      } else {
        values.add(bulk.values().get(index));
      }
    }
    String select =
        "SELECT %1$s, %2$s FROM (SELECT *, row_number() OVER () AS %2$s FROM %3$s)"
            .formatted(String.join(", ", values), ParsedTable.Bulk.NUMBER, bulk.from());
    return new LocalTable.Bulk(select, bulk.bytes(), origin::checkUnchanged);
  }

  private static String titleField(List<Field> fields) {
    List<String> texts =
        fields.stream()
            .skip(1)
            .filter(field -> field.type() == Scalar.VARCHAR && !field.has(Trait.HIDDEN))
            .map(Field::name)
            .toList();
    Optional<String> named =
        TITLES.stream()
            .flatMap(title -> texts.stream().filter(title.asMatchPredicate()))
            .findFirst();
    return named.or(() -> texts.stream().findFirst()).orElse("");
  }
}
