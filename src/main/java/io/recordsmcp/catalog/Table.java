package io.recordsmcp.catalog;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.ViewSource;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/** An object with its fields. */
public record Table(ObjectRef object, ObjectSchema schema) {
  /** For a view, one that gives nothing, whichever source lists the view. */
  public Source source() {
    return object.isView() ? new ViewSource(List.of()) : object.source().source();
  }

  public String name() {
    return object.name();
  }

  /** Some sources learn a label only with the fields. */
  public String label() {
    return schema.label().isEmpty() ? object.summary().label() : schema.label();
  }

  /** The configuration's note on a field, or empty. */
  public String note(Field field) {
    return object.source().notes().find(Notes.keys(object, "." + field.name()));
  }

  /**
   * The error for a field that none of these tables has. It names the nearest that one does have.
   */
  public static UnknownNameException unknownField(String typed, List<Table> tables) {
    Map<String, String> byNameOrLabel = new LinkedHashMap<>();
    for (Table table : tables) {
      for (Field field : table.schema().fields()) {
        byNameOrLabel.putIfAbsent(field.name(), SqlText.name(field.name()));
        if (!field.label().isEmpty()) {
          byNameOrLabel.putIfAbsent(field.label(), SqlText.name(field.name()));
        }
      }
    }
    List<String> nearest =
        Spelling.nearest(typed, byNameOrLabel.keySet(), 1).stream()
            .map(byNameOrLabel::get)
            .toList();
    return new UnknownNameException(
        "Unknown field \"%s\" in %s.%s Fields: %s. See get-schema."
            .formatted(
                typed,
                Texts.list(tables.stream().map(Table::name).distinct().toList(), 5),
                Spelling.didYouMean(typed, nearest),
                Texts.list(new LinkedHashSet<>(byNameOrLabel.values()), 30)));
  }
}
