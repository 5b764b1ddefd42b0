package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An object as Feishu has it.
 *
 * @param searchFields those that Feishu's index holds; absent if it does not say
 * @param linked the fields of the objects that lookups can lead to, by object, where known
 * @param presumed fields that were not seen, and so are asked for only when named
 * @param complete false if it may have other fields
 * @param fallbacks a sentence for each way of learning fields that did not serve
 */
record ApaasObject(
    String name,
    String label,
    List<ApaasField> fields,
    Optional<List<String>> searchFields,
    Map<String, List<ApaasField>> linked,
    Set<String> presumed,
    boolean complete,
    List<String> notes,
    List<String> fallbacks)
    implements Handle {

  /** A field, and the object that owns it. */
  record OwnedField(String object, ApaasField field) implements FilterExpression.PathElement {
    @Override
    public String fieldName() {
      return field.name();
    }
  }

  ObjectSchema schema() {
    UniqueNames seen = new UniqueNames();
    List<Field> columns =
        Stream.concat(Stream.of(field(ObjectSchema.ID)), fields.stream())
            .filter(field -> seen.claim(field.name()).equals(field.name()))
            .map(
                field ->
                    field.field(
                        searchFields.orElse(List.of()).contains(field.name()),
                        presumed.contains(field.name())))
            .toList();
    String title =
        Stream.concat(
                fields.stream().filter(field -> field.name().equals("_name")),
                fields.stream().filter(field -> field.kind() == FieldKind.TEXT))
            .map(ApaasField::name)
            .filter(field -> !presumed.contains(field))
            .findFirst()
            .orElse("");
    return new ObjectSchema(name, label, columns, title, notes, List.of(), this);
  }

  ApaasField field(String fieldName) {
    return find(fields, fieldName).orElseThrow();
  }

  /** Whether Feishu's search can stand in for reading these fields; none means all. */
  boolean canSearch(List<String> wanted) {
    return searchFields
        .map(indexed -> !indexed.isEmpty() && indexed.containsAll(wanted))
        .orElse(wanted.isEmpty());
  }

  /** The fields along a path; empty where the object that a lookup leads to is unknown. */
  Optional<List<OwnedField>> follow(String fieldName, List<String> members) {
    List<OwnedField> hops = new ArrayList<>(List.of(new OwnedField(name, field(fieldName))));
    for (String member : members) {
      String target = hops.get(hops.size() - 1).field().target();
      Optional<ApaasField> next =
          Optional.ofNullable(linked.get(target))
              .or(
                  () ->
                      Optional.of(List.<ApaasField>of())
                          .filter(none -> !target.isEmpty() && member.equals(ObjectSchema.ID)))
              .flatMap(known -> find(known, member));
      if (next.isEmpty()) {
        return Optional.empty();
      }
      hops.add(new OwnedField(target, next.get()));
    }
    return Optional.of(hops);
  }

  /**
   * The field at the end of a path. Without metadata, only those that every object has are known.
   */
  Optional<ApaasField> fieldAt(String fieldName, List<String> members) {
    return follow(fieldName, members)
        .map(hops -> hops.get(hops.size() - 1).field())
        .or(() -> find(List.of(), members.get(members.size() - 1)));
  }

  Optional<DataType.Member> drill(String fieldName, List<String> members) {
    Optional<ApaasField> found = fieldAt(fieldName, members);
    String target =
        fieldAt(fieldName, members.subList(0, members.size() - 1))
            .map(ApaasField::target)
            .orElse("");
    List<ApaasField> known = linked.get(target);
    if (found.isEmpty() && known != null) {
      String typed = members.get(members.size() - 1);
      List<String> names = known.stream().map(ApaasField::name).toList();
      throw new RecordsException(
          INVALID_REQUEST,
          "%s leads to %s, which has no field \"%s\".%s Its fields: %s."
              .formatted(
                  fieldName,
                  target,
                  typed,
                  Spelling.didYouMean(typed, names),
                  Texts.list(names, 30)));
    }
    return found.map(field -> new DataType.Member(field.name(), field.type()));
  }

  /** Cache keys hash this for every page, and the linked objects can be many. */
  @Override
  public int hashCode() {
    return name.hashCode();
  }

  private static Optional<ApaasField> find(List<ApaasField> fields, String name) {
    return Stream.concat(fields.stream(), ApaasField.SYSTEM.values().stream())
        .filter(field -> field.name().equalsIgnoreCase(name))
        .findFirst();
  }
}
