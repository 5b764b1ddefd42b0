package io.recordsmcp.tools.schema;

import static io.recordsmcp.call.ErrorCode.CANCELLED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import java.util.List;
import java.util.stream.Stream;

/**
 * The objects that a call asks about.
 *
 * @param sources those that could list theirs
 * @param caveats a sentence for each that could not
 * @param named whether the call named them, rather than asking for everything
 */
record ListedObjects(
    List<NamedSource> sources, List<ObjectRef> objects, List<String> caveats, boolean named) {
  /** With no sources, those of all. */
  static ListedObjects of(
      List<NamedSource> named, List<ObjectRef> more, Catalog catalog, Call call) {
    List<NamedSource> sources =
        named.isEmpty() ? catalog.sources() : named.stream().distinct().toList();
    List<ListedObjects> parts =
        Workers.map(
            sources, sources.size(), call, source -> of(source, catalog, sources.size() == 1));
    return new ListedObjects(
        parts.stream().flatMap(part -> part.sources().stream()).toList(),
        Stream.concat(parts.stream().flatMap(part -> part.objects().stream()), more.stream())
            .distinct()
            .toList(),
        parts.stream().flatMap(part -> part.caveats().stream()).toList(),
        !named.isEmpty());
  }

  List<ObjectRef> of(NamedSource source) {
    return objects.stream().filter(object -> object.source().equals(source)).toList();
  }

  private static ListedObjects of(NamedSource source, Catalog catalog, boolean alone) {
    try {
      return new ListedObjects(List.of(source), catalog.objects(source), List.of(), true);
    } catch (RecordsException e) {
      if (alone || e.code() == CANCELLED) {
        throw e;
      }
      String caveat = "%s could not be listed: %s".formatted(source.name(), e.getMessage());
      return new ListedObjects(List.of(), List.of(), List.of(caveat), true);
    }
  }
}
