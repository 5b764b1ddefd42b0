package io.recordsmcp.catalog;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.MetadataCache.Loaded;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Source;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The sources as one call sees them. It is made with the caller's sources only, so nothing that it
 * lists or suggests can tell of another. Within the call, each piece of metadata is loaded once.
 */
public final class Catalog {
  private static final Duration DOUBTED_AFTER = Duration.ofSeconds(60);

  private final List<NamedSource> sources;
  private final MetadataCache cache;
  private final Duration maxAge;
  private final Call call;
  private final Map<String, Loaded<List<ObjectSummary>>> lists;
  private final Map<String, Loaded<ObjectSchema>> schemas;

  public Catalog(List<NamedSource> sources, MetadataCache cache, boolean fresh, Call call) {
    this(sources, cache, fresh ? Duration.ZERO : cache.timeToLive(), call);
  }

  private Catalog(List<NamedSource> sources, MetadataCache cache, Duration maxAge, Call call) {
    this.sources = List.copyOf(sources);
    this.cache = cache;
    this.maxAge = maxAge;
    this.call = call;
    this.lists = new ConcurrentHashMap<>();
    this.schemas = new ConcurrentHashMap<>();
  }

  private Catalog(Catalog whole, Call call) {
    this.sources = whole.sources;
    this.cache = whole.cache;
    this.maxAge = whole.maxAge;
    this.call = call;
    this.lists = whole.lists;
    this.schemas = whole.schemas;
  }

  /** This catalog for a part of the call. */
  public Catalog within(Call part) {
    return new Catalog(this, part);
  }

  /**
   * Does the work. If it meets an unknown name in metadata over a minute old, reloads that and
   * tries again.
   */
  public <T> T reloadingOnUnknownName(Function<Catalog, T> work) {
    try {
      return work.apply(this);
    } catch (UnknownNameException e) {
      if (used()
          .noneMatch(
              loaded ->
                  loaded.outage().isEmpty() && cache.age(loaded).compareTo(DOUBTED_AFTER) > 0)) {
        throw e;
      }
      return work.apply(new Catalog(sources, cache, DOUBTED_AFTER, call));
    }
  }

  public List<NamedSource> sources() {
    return sources;
  }

  public Optional<NamedSource> source(String name) {
    return sources.stream().filter(source -> source.name().equalsIgnoreCase(name)).findFirst();
  }

  public List<ObjectRef> objects(NamedSource source) {
    return load(
            source, source.name(), lists, cache.objectLists, () -> source.source().objects(call))
        .stream()
        .map(summary -> new ObjectRef(source, summary))
        .toList();
  }

  public Table describe(ObjectRef object) {
    call.reach(object.name());
    Source source = object.source().source();
    return new Table(
        object,
        load(
            object.source(),
            object.name(),
            schemas,
            cache.schemas,
            () -> source.describe(object.summary(), call)));
  }

  /** The object's fields, if they can be had without a request. */
  public Optional<Table> describeIfKnown(ObjectRef object) {
    if (object.source().source().describesFreely()) {
      return Optional.of(describe(object));
    }
    return cache.schemas.peek(object.name()).map(loaded -> new Table(object, loaded.value()));
  }

  /** Finds {@code source.object}, or an object without its source where only one matches. */
  public ObjectRef resolve(String name) {
    int dot = name.indexOf('.');
    return dot > 0 && source(name.substring(0, dot)).isPresent()
        ? resolve(name.substring(0, dot), name.substring(dot + 1))
        : NameResolver.pick(name, allObjects(name), sources);
  }

  public ObjectRef resolve(String sourceName, String objectName) {
    NamedSource source =
        source(sourceName).orElseThrow(() -> NameResolver.unknownSource(sourceName, sources));
    return NameResolver.pick(objectName, objects(source), sources);
  }

  /** A sentence for each source whose metadata was served past its time. */
  public List<String> outages() {
    return used()
        .filter(loaded -> loaded.outage().isPresent())
        .max(Comparator.comparing(cache::age))
        .map(
            loaded ->
                "The metadata is old (%s s) and could not be reloaded: %s"
                    .formatted(
                        Texts.number(cache.age(loaded).toSeconds()), loaded.outage().orElseThrow()))
        .stream()
        .toList();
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
      NamedSource source,
      String key,
      Map<String, Loaded<V>> seen,
      MetadataCache.Region<String, V> region,
      Supplier<V> loader) {
    if (source.source().isLocal()) {
      return loader.get();
    }
    Loaded<V> loaded = seen.get(key);
    if (loaded == null) {
      loaded = region.get(key, maxAge, call, loader);
      seen.put(key, loaded);
    }
    return loaded.value();
  }

  private Stream<Loaded<?>> used() {
    return Stream.concat(lists.values().stream(), schemas.values().stream());
  }
}
