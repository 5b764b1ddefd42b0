package io.recordsmcp.tools.schema;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Lists objects, or the objects and known fields whose name or label holds some text. */
final class ObjectListing {
  private record Part(List<List<String>> rows, List<String> caveats, List<String> notes) {}

  private final Catalog catalog;
  private final String part;
  private final boolean oneSource;

  /**
   * @param part in lower case; empty to list all objects
   */
  ObjectListing(Catalog catalog, String part, boolean oneSource) {
    this.catalog = catalog;
    this.part = part;
    this.oneSource = oneSource;
  }

  Listing of(List<NamedSource> sources, Call call) {
    List<Part> parts = Workers.map(sources, sources.size(), call, this::list);
    return new Listing(
        part.isEmpty() ? "object" : "name",
        List.of("object", "field", "type", "label"),
        parts.stream().flatMap(listed -> listed.rows().stream()).toList(),
        parts.stream().flatMap(listed -> listed.caveats().stream()).toList(),
        parts.stream().flatMap(listed -> listed.notes().stream()).toList(),
        List.of());
  }

  private Part list(NamedSource source) {
    try {
      List<ObjectRef> objects = catalog.objects(source);
      if (!part.isEmpty()) {
        return matching(source, objects);
      }
      String note =
          "%s (%s): %s. %s"
              .formatted(
                  source.name(),
                  source.type(),
                  Texts.count(objects.size(), "object"),
                  String.join(" ", source.source().notes()));
      return new Part(objects.stream().map(this::row).toList(), List.of(), List.of(note.strip()));
    } catch (RecordsException e) {
      if (oneSource || catalog.sources().size() == 1 || e.code() == CANCELLED) {
        throw e;
      }
      return new Part(
          List.of(),
          List.of("%s could not be listed: %s".formatted(source.name(), e.getMessage())),
          List.of());
    }
  }

  private Part matching(NamedSource source, List<ObjectRef> objects) {
    List<List<String>> rows = new ArrayList<>();
    List<String> unknown = new ArrayList<>();
    for (ObjectRef object : objects) {
      Optional<Table> table = describeIfKnown(object);
      String label =
          table
              .map(known -> known.schema().label())
              .filter(known -> !known.isEmpty())
              .orElse(object.summary().label());
      if (holdsPart(object.summary().name(), label)
          || object.summary().aliases().stream().anyMatch(alias -> holdsPart(alias, ""))) {
        rows.add(List.of(object.sqlName(), "", "", label));
      }
      table.stream()
          .flatMap(known -> known.schema().fields().stream())
          .filter(field -> holdsPart(field.name(), field.label()))
          .forEach(
              field ->
                  rows.add(
                      List.of(
                          object.sqlName(),
                          SqlText.name(field.name()),
                          field.type().sql(),
                          field.label())));
      if (table.isEmpty()) {
        unknown.add(object.summary().name());
      }
    }
    String caveat =
        "In %s, the fields of %s are not known yet: ask for that object."
            .formatted(source.name(), Texts.list(unknown, 5));
    return new Part(rows, unknown.isEmpty() ? List.of() : List.of(caveat), List.of());
  }

  private Optional<Table> describeIfKnown(ObjectRef object) {
    try {
      return catalog.describeIfKnown(object);
    } catch (RecordsException unreadable) {
      return Optional.empty();
    }
  }

  private List<String> row(ObjectRef object) {
    ObjectSummary summary = object.summary();
    String aliases =
        summary.aliases().isEmpty() ? "" : "also " + String.join(", ", summary.aliases());
    String label =
        Stream.of(summary.label(), aliases)
            .filter(text -> oneSource && !text.isEmpty())
            .collect(joining("; "));
    return List.of(object.sqlName(), "", "", label);
  }

  private boolean holdsPart(String name, String label) {
    return Texts.fold(name).contains(part) || Texts.fold(label).contains(part);
  }
}
