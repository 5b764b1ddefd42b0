package io.recordsmcp.source.adobe.metadata;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import java.util.HashSet;
import java.util.Set;

public record Column(FieldKind kind, Field field) {
  public String name() {
    return field.name();
  }

  /** How a search names it. */
  public String path() {
    return switch (kind) {
      case ID -> "id";
      case PROPERTY, RELATIONSHIP -> "relationships." + relationship() + ".data.id";
      default -> "attributes." + name();
    };
  }

  public String relationship() {
    return name().substring(0, name().length() - "_id".length());
  }

  Column noting(String note) {
    return new Column(kind, field.withNote(note));
  }

  Column hidden() {
    Set<Trait> traits = new HashSet<>(field.traits());
    traits.add(Trait.HIDDEN);
    return new Column(
        kind, new Field(name(), field.type(), "", field.options(), traits, field.note()));
  }
}
