package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import java.util.Arrays;

record Column(FieldKind kind, Field field) {
  String name() {
    return field.name();
  }

  /** How a search names it. */
  String path() {
    return switch (kind) {
      case ID -> "id";
      case PROPERTY, RELATIONSHIP -> "relationships." + relationship() + ".data.id";
      default -> "attributes." + name();
    };
  }

  String relationship() {
    return name().substring(0, name().length() - "_id".length());
  }

  Column noting(String note) {
    return new Column(kind, field.withNote(note));
  }

  Column hidden() {
    return new Column(kind, field.with(Trait.HIDDEN));
  }

  /** The field, with the object that its ids lead to. */
  Field linkedField() {
    return Arrays.stream(ResourceType.values())
        .filter(type -> name().matches("(\\w+_)?" + type.singular() + "_ids?"))
        .findFirst()
        .map(type -> field.linkedTo(type.apiName(), ObjectSchema.ID))
        .orElse(field);
  }
}
