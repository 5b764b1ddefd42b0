package io.recordsmcp.catalog;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.MetadataCache.Loaded;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.SchemaChangedException;
import io.recordsmcp.spi.Source;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The sources as one call sees them. It lists, finds and suggests only the caller's own; the others
 * are reached only from inside a view. Within the call, each piece of metadata is loaded once.
 */
public final class Catalog {
  private static final Duration DOUBTED_AFTER = Duration.ofSeconds(60);

  /** What the catalogs of one call share. */
  private record Metadata(
      List<NamedSource> allSources,
      MetadataCache cache,
      ViewDescriber describer,
      Duration maxAge,
      Map<String, Loaded<List<ObjectSummary>>> lists,
      Map<String, Loaded<ObjectSchema>> schemas,
      Map<String, ObjectSchema> views) {
    Metadata(
        List<NamedSource> allSources,
        MetadataCache cache,
        ViewDescriber describer,
        Duration maxAge) {
      this(
          allSources,
          cache,
          describer,
          maxAge,
          new ConcurrentHashMap<>(),
          new ConcurrentHashMap<>(),
          new ConcurrentHashMap<>());
    }
  }

  private static final class NeedsRequestException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Metadata metadata;
  private final List<NamedSource> sources;
  private final List<ObjectRef> enclosingViews;
  private final boolean mayRequest;
  private final Call call;

  /** The predicate tells by a source's name whether the caller may read it. */
  public Catalog(
      List<NamedSource> all,
      Predicate<String> granted,
      MetadataCache cache,
      ViewDescriber describer,
      boolean fresh,
      Call call) {
    this(
        new Metadata(all, cache, describer, fresh ? Duration.ZERO : cache.timeToLive()),
        all.stream().filter(source -> granted.test(source.name())).toList(),
        List.of(),
        true,
        call);
  }

  private Catalog(
      Metadata metadata,
      List<NamedSource> sources,
      List<ObjectRef> enclosingViews,
      boolean mayRequest,
      Call call) {
    this.metadata = metadata;
    this.sources = sources;
    this.enclosingViews = enclosingViews;
    this.mayRequest = mayRequest;
    this.call = call;
  }

  /** This catalog for a part of the call. */
  public Catalog within(Call part) {
    return new Catalog(metadata, sources, enclosingViews, mayRequest, part);
  }

  /** Whether the caller may read every source, so that no view hides anything from it. */
  public boolean seesEverything() {
    return sources.size() == metadata.allSources().size();
  }

  /**
   * Does the work. If it meets an unknown name in metadata over a minute old, or a source finds its
   * fields changed, reloads the metadata and tries again.
   */
  public <T> T reloadingOnUnknownName(Function<Catalog, T> work) {
    try {
      return work.apply(this);
    } catch (SchemaChangedException e) {
      return work.apply(reloading(Duration.ZERO));
    } catch (UnknownNameException e) {
      if (used()
          .noneMatch(
              loaded ->
                  loaded.outage().isEmpty()
                      && metadata.cache().age(loaded).compareTo(DOUBTED_AFTER) > 0)) {
        throw e;
      }
      return work.apply(reloading(DOUBTED_AFTER));
    }
  }

  private Catalog reloading(Duration maxAge) {
    Metadata newer =
        new Metadata(metadata.allSources(), metadata.cache(), metadata.describer(), maxAge);
    return new Catalog(newer, sources, enclosingViews, mayRequest, call);
  }

  public List<NamedSource> sources() {
    return sources;
  }

  public Optional<NamedSource> source(String name) {
    return sources.stream().filter(source -> source.name().equalsIgnoreCase(name)).findFirst();
  }

  public List<ObjectRef> objects(NamedSource source) {
    Supplier<List<ObjectSummary>> loader = () -> source.source().objects(call);
    return (source.source().isLocal()
            ? loader.get()
            : load(source.name(), metadata.lists(), metadata.cache().objectLists, loader, false))
        .stream().map(summary -> new ObjectRef(source, summary)).toList();
  }

  public Table describe(ObjectRef object) {
    call.reach(object.name());
    if (object.isView()) {
      return new Table(object, describeView(object));
    }
    Source source = object.source().source();
    Supplier<ObjectSchema> loader = () -> source.describe(object.summary(), call);
    return new Table(
        object,
        source.isLocal()
            ? loader.get()
            : load(
                object.name(),
                metadata.schemas(),
                metadata.cache().schemas,
                loader,
                source.describesFreely()));
  }

  /** The object's fields, if they can be had without a request. */
  public Optional<Table> describeIfKnown(ObjectRef object) {
    try {
      return Optional.of(
          new Catalog(metadata, sources, enclosingViews, false, call).describe(object));
    } catch (NeedsRequestException e) {
      return Optional.empty();
    }
  }

  /** Finds {@code source.object}, or an object without its source where only one matches. */
  public ObjectRef resolve(String name) {
    int dot = name.indexOf('.');
    return dot > 0 && source(name.substring(0, dot)).isPresent()
        ? resolve(name.substring(0, dot), name.substring(dot + 1))
        : NameResolver.pick(name, candidates(name), sources);
  }

  public ObjectRef resolve(String sourceName, String objectName) {
    NamedSource source =
        source(sourceName).orElseThrow(() -> NameResolver.unknownSource(sourceName, sources));
    return NameResolver.pick(objectName, objects(source), sources);
  }

  /** A sentence, if any metadata was served past its time. */
  public List<String> outages() {
    return Stream.concat(
            metadata.lists().entrySet().stream(), metadata.schemas().entrySet().stream())
        .filter(entry -> entry.getValue().outage().isPresent())
        .max(Comparator.comparing(entry -> metadata.cache().age(entry.getValue())))
        .map(
            entry ->
                "The metadata is old (%s s) and could not be reloaded%s"
                    .formatted(
                        Texts.number(metadata.cache().age(entry.getValue()).toSeconds()),
                        source(entry.getKey().replaceFirst("(?s)\\..*", "")).isPresent()
                            ? ": " + entry.getValue().outage().orElseThrow()
                            : "."))
        .stream()
        .toList();
  }

  private ObjectSchema describeView(ObjectRef view) {
    List<ObjectRef> path = Stream.concat(enclosingViews.stream(), Stream.of(view)).toList();
    if (enclosingViews.contains(view)) {
      throw new RecordsException(
          INVALID_REQUEST,
          "It is circular: "
              + path.stream().map(ObjectRef::name).collect(joining(" reads "))
              + ".");
    }
    String key = seesEverything() + view.name();
    ObjectSchema schema = metadata.views().get(key);
    if (schema == null) {
      // Progress in reading a file would tell how many rows it has.
      Call part = seesEverything() ? call : call.withoutProgress();
      Catalog inside = new Catalog(metadata, metadata.allSources(), path, mayRequest, part);
      schema = metadata.describer().describeView(view, inside, seesEverything(), part);
      metadata.views().put(key, schema);
    }
    return schema;
  }

  /** Inside a view, a name means an object of the view's own source first, but never the view. */
  private List<ObjectRef> candidates(String name) {
    if (enclosingViews.isEmpty()) {
      return allObjects(name);
    }
    ObjectRef view = enclosingViews.get(enclosingViews.size() - 1);
    List<ObjectRef> beside =
        objects(view.source()).stream()
            .filter(
                object -> !object.equals(view) && object.summary().name().equalsIgnoreCase(name))
            .toList();
    return beside.isEmpty()
        ? allObjects(name).stream().filter(object -> !object.equals(view)).toList()
        : beside;
  }

  private List<ObjectRef> allObjects(String wanted) {
    try {
      return Workers.map(sources, sources.size(), call, this::objects).stream()
          .flatMap(List::stream)
          .toList();
    } catch (RecordsException e) {
      if (sources.size() == 1 || e.endedTheCall()) {
        throw e;
      }
      throw new RecordsException(
          e.code(),
          "Write %s as source.object: one source cannot list its objects. %s"
              .formatted(wanted, e.getMessage()));
    }
  }

  private <V> V load(
      String key,
      Map<String, Loaded<V>> seen,
      MetadataCache.Region<String, V> region,
      Supplier<V> loader,
      boolean free) {
    Loaded<V> loaded = seen.get(key);
    if (loaded == null && !mayRequest && !free) {
      return region.peek(key).orElseThrow(NeedsRequestException::new).value();
    }
    if (loaded == null) {
      loaded = region.get(key, metadata.maxAge(), call, loader);
      seen.put(key, loaded);
    }
    return loaded.value();
  }

  private Stream<Loaded<?>> used() {
    return Stream.concat(metadata.lists().values().stream(), metadata.schemas().values().stream());
  }
}
