package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A field as Feishu has it.
 *
 * @param certain whether Feishu named its type and stores its values. A guess is never sent a
 *     filter
 * @param target the object that a lookup leads to; empty if unknown
 */
record ApaasField(
    String name,
    String label,
    FieldKind kind,
    boolean multiple,
    boolean certain,
    Options options,
    String target) {
  /**
   * The options of a choice.
   *
   * @param labels by API name
   * @param all false when these are only the ones that a sample held
   */
  record Options(Map<String, String> labels, boolean all) {
    static final Options NONE = new Options(Map.of(), false);

    List<String> distinctLabels() {
      return labels.values().stream().distinct().toList();
    }
  }

  /** Every object has these. */
  static final Map<String, ApaasField> SYSTEM =
      Stream.of(
              system("_id", FieldKind.BIGINT, ""),
              system("_name", FieldKind.MULTILINGUAL, ""),
              system("_createdAt", FieldKind.DATE_TIME, ""),
              system("_updatedAt", FieldKind.DATE_TIME, ""),
              system("_createdBy", FieldKind.LOOKUP, "_user"),
              system("_updatedBy", FieldKind.LOOKUP, "_user"))
          .collect(Collectors.toUnmodifiableMap(ApaasField::name, field -> field));

  static ApaasField guessed(String name, String label, FieldKind kind, boolean multiple) {
    return new ApaasField(name, label, kind, multiple, false, Options.NONE, "");
  }

  ApaasField withLabel(String newLabel) {
    return new ApaasField(name, newLabel, kind, multiple, certain, options, target);
  }

  /** Whether records name its options by API names for which no label is known. */
  boolean lacksLabels() {
    return kind == FieldKind.OPTION
        && !options.all()
        && !options.labels().isEmpty()
        && options.labels().entrySet().stream()
            .allMatch(option -> option.getKey().equals(option.getValue()));
  }

  boolean isNeverEmpty() {
    return name.equals(ObjectSchema.ID) || name.equals("_createdAt");
  }

  boolean isFilterable() {
    return certain
        && switch (kind) {
          case TEXT,
              LONG_TEXT,
              DIGITS,
              MULTILINGUAL,
              NUMBER,
              BIGINT,
              DECIMAL,
              BOOLEAN,
              DATE,
              DATE_TIME,
              LOOKUP ->
              !multiple;
          case OPTION -> !options.labels().isEmpty();
          case RICH_TEXT, PHONE, FILE, REGION, SCALAR, NESTED -> false;
        };
  }

  boolean isSortable() {
    return certain && !multiple && kind.isOrdered();
  }

  DataType type() {
    return multiple ? new DataType.ListOf(kind.type()) : kind.type();
  }

  Field field(boolean searchable, boolean hidden) {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (isFilterable()) {
      traits.add(Trait.FILTER);
    }
    if (isSortable()) {
      traits.add(Trait.SORT);
    }
    if (hidden) {
      traits.add(Trait.HIDDEN);
    }
    if (searchable) {
      traits.add(Trait.SEARCH);
    }
    if (kind == FieldKind.LOOKUP && !multiple) {
      traits.add(Trait.DRILLS);
    }
    if ((kind == FieldKind.SCALAR || kind == FieldKind.DIGITS) && !multiple) {
      traits.add(Trait.CASTABLE);
    }
    if (SYSTEM.containsKey(name) && !name.equals("_name")) {
      traits.add(Trait.SYSTEM);
    }
    List<String> labels = options.distinctLabels();
    Field field =
        new Field(name, type(), label, options.all() ? labels : List.of(), traits, note())
            .withSample(options.all() ? List.of() : labels);
    return target.isEmpty() ? field : field.linkedTo(target, ObjectSchema.ID);
  }

  private String note() {
    if (!target.isEmpty()) {
      return "links to " + target;
    }
    if (lacksLabels()) {
      return "options come as API names; their labels are unknown";
    }
    if (kind == FieldKind.DIGITS) {
      return "may be numbers: read as text, so CAST it to compare or sort";
    }
    if (certain) {
      return "";
    }
    return kind == FieldKind.SCALAR
        ? "type unknown: read as text, so CAST it to compare or sort"
        : "type unknown: guessed from its values";
  }

  private static ApaasField system(String name, FieldKind kind, String target) {
    return new ApaasField(name, "", kind, false, true, Options.NONE, target);
  }
}
