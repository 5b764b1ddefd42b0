package io.recordsmcp.spi;

import java.util.List;
import java.util.Optional;

/**
 * An object's fields.
 *
 * @param fields {@code _id} first; names are unique in any letter case
 * @param titleField the field that names a record in a search hit; empty if none does
 * @param notes what was detected, assumed or is unknown, for get-schema
 * @param examples statements that work, with {@code {source}} and {@code {table}} for those names;
 *     without any, get-schema writes one
 */
public record ObjectSchema(
    String name,
    String label,
    List<Field> fields,
    String titleField,
    List<String> notes,
    List<String> examples,
    Handle handle) {
  public static final String ID = "_id";

  public ObjectSchema {
    fields = List.copyOf(fields);
    notes = List.copyOf(notes);
    examples = List.copyOf(examples);
    if (fields.isEmpty() || !fields.get(0).name().equals(ID)) {
      throw new IllegalArgumentException("The first field of " + name + " must be " + ID);
    }
  }

  /** Finds a field in any letter case. */
  public Optional<Field> field(String fieldName) {
    return fields.stream().filter(field -> field.name().equalsIgnoreCase(fieldName)).findFirst();
  }
}
