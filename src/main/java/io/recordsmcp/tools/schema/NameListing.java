package io.recordsmcp.tools.schema;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Lists the objects and known fields whose name or label holds some text. */
final class NameListing {
  private NameListing() {}

  /** The part is in lower case. */
  static Listing of(String part, ListedObjects listed, Catalog catalog) {
    List<List<String>> rows = new ArrayList<>();
    Map<String, List<String>> unknown = new LinkedHashMap<>();
    for (ObjectRef object : listed.objects()) {
      Optional<Table> table = describeIfKnown(object, catalog);
      String label = table.map(Table::label).orElse(object.summary().label());
      if (Stream.concat(
              Stream.of(object.summary().name(), label), object.summary().aliases().stream())
          .anyMatch(name -> Texts.fold(name).contains(part))) {
        rows.add(List.of(object.sqlName(), "", "", label));
      }
      table.stream()
          .flatMap(known -> known.schema().fields().stream())
          .filter(field -> FieldText.holds(field, part))
          .forEach(
              field ->
                  rows.add(
                      List.of(
                          object.sqlName(),
                          SqlText.name(field.name()),
                          field.type().sql(),
                          field.label())));
      if (table.isEmpty()) {
        unknown
            .computeIfAbsent(object.source().name(), source -> new ArrayList<>())
            .add(object.summary().name());
      }
    }
    List<String> caveats = new ArrayList<>(listed.caveats());
    unknown.forEach(
        (source, objects) ->
            caveats.add(
                "In %s, the fields of %s are not known yet: ask for that object."
                    .formatted(source, Texts.list(objects, 5))));
    return new Listing(
        "name", List.of("object", "field", "type", "label"), rows, caveats, List.of(), List.of());
  }

  private static Optional<Table> describeIfKnown(ObjectRef object, Catalog catalog) {
    try {
      return catalog.describeIfKnown(object);
    } catch (RecordsException unreadable) {
      return Optional.empty();
    }
  }
}
