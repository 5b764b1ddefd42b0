package io.recordsmcp.tools.search;

import static io.recordsmcp.call.ErrorCode.CANCELLED;
import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.catalog.UnknownNameException;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.SchemaChangedException;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.cursor.Cursor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;

/** Asks all sources at once, and keeps what each answered or why it could not. */
final class FederatedSearch {
  private static final int OBJECTS_AT_ONCE = 6;

  private record Failure(String subject, RecordsException cause) {}

  private record Outcome(List<ObjectSearch> searches, List<Failure> failures) {
    static Outcome of(List<Outcome> parts) {
      return new Outcome(
          parts.stream().flatMap(part -> part.searches().stream()).toList(),
          parts.stream().flatMap(part -> part.failures().stream()).toList());
    }
  }

  private final SearchRequest request;
  private final Cursor cursor;
  private final Catalog catalog;
  private final ToolContext context;
  private final Call wholeCall;
  private final Map<String, Table> described = new ConcurrentSkipListMap<>();
  private final Outcome outcome;

  /** Runs it. Throws if no object could be searched, or a name fits none of them. */
  FederatedSearch(
      SearchRequest request, Cursor cursor, Catalog catalog, ToolContext context, Call wholeCall) {
    this.request = request;
    this.cursor = cursor;
    this.catalog = catalog;
    this.context = context;
    this.wholeCall = wholeCall;
    List<NamedSource> sources =
        catalog.sources().stream()
            .filter(source -> isAskedWhole(source) || !namedIn(source).isEmpty())
            .toList();
    this.outcome = Outcome.of(Workers.map(sources, sources.size(), wholeCall, this::searchSource));
    if (outcome.failures().stream().allMatch(FederatedSearch::lacksField)) {
      checkKnown(request.fields());
      checkKnown(request.select());
    }
    if (searches().isEmpty() && !outcome.failures().isEmpty()) {
      throw outcome.failures().stream()
          .min(Comparator.comparing(FederatedSearch::lacksField))
          .orElseThrow()
          .cause();
    }
  }

  List<ObjectSearch> searches() {
    return outcome.searches();
  }

  /** One sentence for each different reason. */
  List<String> caveats() {
    Map<String, List<String>> subjectsByReason = new LinkedHashMap<>();
    outcome.failures().stream()
        .filter(failure -> !lacksField(failure))
        .forEach(
            failure ->
                subjectsByReason
                    .computeIfAbsent(failure.cause().getMessage(), reason -> new ArrayList<>())
                    .add(failure.subject()));
    return subjectsByReason.entrySet().stream()
        .map(
            reason ->
                "Not searched: %s. %s".formatted(Texts.list(reason.getValue(), 3), reason.getKey()))
        .toList();
  }

  List<String> notes() {
    List<String> passed =
        outcome.failures().stream()
            .filter(FederatedSearch::lacksField)
            .map(Failure::subject)
            .toList();
    return passed.isEmpty()
        ? List.of()
        : List.of("Passed by, for lack of a field that was named: " + Texts.list(passed, 10) + ".");
  }

  private Outcome searchSource(NamedSource source) {
    return orFailure(
        source.name(),
        () -> {
          Set<ObjectRef> objects =
              new LinkedHashSet<>(namedIn(source).stream().map(catalog::resolve).toList());
          if (isAskedWhole(source)) {
            List<ObjectRef> all = catalog.objects(source);
            List<ObjectRef> usual = all.stream().filter(this::isUsuallySearched).toList();
            // A named source that has nothing to search gets to say why.
            objects.addAll(usual.isEmpty() && !request.objects().isEmpty() ? all : usual);
          }
          Outcome found = searchObjects(List.copyOf(objects));
          // A field that the usual objects lack may belong to one of the others, such as a form.
          boolean passedBy =
              !objects.isEmpty()
                  && found.searches().isEmpty()
                  && found.failures().stream().allMatch(FederatedSearch::lacksField);
          return passedBy && isAskedWhole(source) ? searchObjects(catalog.objects(source)) : found;
        });
  }

  /**
   * A view's records are found in the objects below it, but only by a caller who may read those.
   */
  private boolean isUsuallySearched(ObjectRef object) {
    return object.summary().searched() == ObjectSummary.Searched.ALWAYS
        || (object.isView() && !catalog.seesEverything());
  }

  private Outcome searchObjects(List<ObjectRef> objects) {
    return Outcome.of(Workers.map(objects, OBJECTS_AT_ONCE, wholeCall, this::searchObject));
  }

  private Outcome searchObject(ObjectRef object) {
    return orFailure(
        object.name(),
        () -> {
          Table table = catalog.describe(object);
          described.put(table.name(), table);
          return new Outcome(
              List.of(new ObjectSearch(request, table, cursor, catalog, context)), List.of());
        });
  }

  private Outcome orFailure(String subject, Supplier<Outcome> search) {
    try {
      return search.get();
    } catch (RecordsException e) {
      boolean wrongObject =
          e instanceof UnknownNameException && catalog.source(subject).isPresent();
      if (wrongObject
          || e instanceof SchemaChangedException
          || e.code() == CANCELLED
          || (e.code() == DATA_CHANGED && !cursor.positions().isEmpty())) {
        throw e;
      }
      return new Outcome(List.of(), List.of(new Failure(subject, e)));
    }
  }

  private boolean isAskedWhole(NamedSource source) {
    return (request.objects().isEmpty() && source.source().offersSearch())
        || request.objects().stream().anyMatch(source.name()::equalsIgnoreCase);
  }

  /**
   * The named objects of this source. A name that gives its source is not looked up yet, as that
   * source may be down.
   */
  private List<String> namedIn(NamedSource source) {
    return request.objects().stream()
        .filter(name -> catalog.source(name).isEmpty())
        .filter(
            name ->
                catalog
                    .source(name.replaceFirst("(?s)\\..*", ""))
                    .orElseGet(() -> catalog.resolve(name).source())
                    .equals(source))
        .toList();
  }

  private void checkKnown(List<String> names) {
    for (String name : names) {
      if (!described.isEmpty()
          && described.values().stream()
              .allMatch(table -> ObjectSearch.path(table, name).isEmpty())) {
        throw Table.unknownField(name, List.copyOf(described.values()));
      }
    }
  }

  private static boolean lacksField(Failure failure) {
    return failure.cause() instanceof UnknownNameException;
  }
}
