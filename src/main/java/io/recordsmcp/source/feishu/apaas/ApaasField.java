package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.source.DataType;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Field.Trait;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.text.Texts;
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
    Kind kind,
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

  private static final int MOST_SEEN_OPTIONS = 12;

  /** Every object has these. */
  static final Map<String, ApaasField> SYSTEM =
      Stream.of(
              system("_id", Kind.BIGINT, ""),
              system("_name", Kind.MULTILINGUAL, ""),
              system("_createdAt", Kind.DATE_TIME, ""),
              system("_updatedAt", Kind.DATE_TIME, ""),
              system("_createdBy", Kind.LOOKUP, "_user"),
              system("_updatedBy", Kind.LOOKUP, "_user"))
          .collect(Collectors.toUnmodifiableMap(ApaasField::name, field -> field));

  static ApaasField guessed(String name, String label, Kind kind, boolean multiple) {
    return new ApaasField(name, label, kind, multiple, false, Options.NONE, "");
  }

  ApaasField withLabel(String newLabel) {
    return new ApaasField(name, newLabel, kind, multiple, certain, options, target);
  }

  boolean isNeverEmpty() {
    return name.equals(ObjectSchema.ID) || name.equals("_createdAt");
  }

  boolean isSortable() {
    return certain && !multiple && kind.isOrdered();
  }

  DataType type() {
    return multiple ? new DataType.ListOf(kind.type()) : kind.type();
  }

  Field field(boolean searchable, boolean hidden) {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (Criteria.canFilter(this)) {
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
    if (kind == Kind.LOOKUP && !multiple) {
      traits.add(Trait.DRILLS);
    }
    if (kind == Kind.SCALAR && !multiple) {
      traits.add(Trait.CASTABLE);
    }
    return new Field(
        name, type(), label, options.all() ? options.distinctLabels() : List.of(), traits, note());
  }

  private String note() {
    if (!target.isEmpty()) {
      return "links to " + target;
    }
    if (!options.all() && !options.labels().isEmpty()) {
      return "options seen: " + Texts.list(options.distinctLabels(), MOST_SEEN_OPTIONS);
    }
    if (certain) {
      return "";
    }
    return kind == Kind.SCALAR
        ? "type unknown: read as text, so CAST it to compare or sort"
        : "type unknown: guessed from its values";
  }

  private static ApaasField system(String name, Kind kind, String target) {
    return new ApaasField(name, "", kind, false, true, Options.NONE, target);
  }
}
