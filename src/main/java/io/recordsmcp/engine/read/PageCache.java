package io.recordsmcp.engine.read;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps fetched pages for a short time, within a bound on memory, for all callers. A caller reaches
 * a page only through a {@link Table} of its own catalog, and every caller of a source sees the
 * same records. A page of a table with a revision stays past that time, to be renewed if the
 * revision stands.
 */
public final class PageCache {
  private static final long MOST_BYTES = Math.min(32L << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int MOST_WHOLE_SCANS = 200;

  private static final Duration KEPT_FOR_RENEWAL = Duration.ofDays(1);

  /** An object since its pages were last dropped. A fetch from before that cannot add one. */
  private record Generation(String object, long number) {}

  private record ScanKey(Generation object, ScanRequest request) {}

  private record PageKey(ScanKey scan, String position) {}

  /**
   * @param revision of its table before it was fetched; empty if that does not vouch for its values
   */
  private record Entry(FetchedPage fetched, String revision) {}

  private final Clock clock;
  private final Duration life;
  private final boolean enabled;
  private final Consumer<Boolean> hits;
  private final SingleFlight<PageKey, FetchedPage> inFlight = new SingleFlight<>();
  private final Cache<PageKey, Entry> pages;

  private final Map<String, Long> generations = new ConcurrentHashMap<>();

  /** The starts of each scan that was read to its end. */
  private final Cache<ScanKey, List<String>> wholeScans;

  /**
   * @param hits hears of each page whether the cache had it
   */
  public PageCache(Clock clock, Duration life, Consumer<Boolean> hits) {
    this.clock = clock;
    this.life = life;
    this.enabled = !life.isZero();
    this.hits = hits;
    this.pages =
        onClock()
            .maximumWeight(MOST_BYTES)
            .<PageKey, Entry>weigher(
                (key, entry) -> (int) Math.min(entry.fetched().page().bytes(), Integer.MAX_VALUE))
            .expireAfter(
                Expiry.<PageKey, Entry>writing(
                    (key, entry) ->
                        entry.revision().isEmpty() ? life : life.plus(KEPT_FOR_RENEWAL)))
            .build();
    this.wholeScans =
        onClock()
            .expireAfterWrite(life.plus(KEPT_FOR_RENEWAL))
            .maximumSize(MOST_WHOLE_SCANS)
            .build();
  }

  public boolean isEnabled() {
    return enabled;
  }

  /** After a caller has asked for fresh rows, no later answer may go back to older ones. */
  public void forget(Table table) {
    if (!table.source().isLocal()) {
      generations.merge(table.name(), 1L, Long::sum);
      pages.asMap().keySet().removeIf(key -> key.scan().object().object().equals(table.name()));
    }
  }

  FetchedPage read(TablePlan plan, Scan scan, String position, boolean reuse, Call call) {
    if (plan.table().source().isLocal()) {
      return new FetchedPage(scan.read(position, call), clock.instant(), false);
    }
    PageKey key = new PageKey(key(plan), position);
    Supplier<FetchedPage> fetch =
        () -> {
          String revision = revisionOf(plan).map(known -> known.last().get()).orElse("");
          FetchedPage fetched = new FetchedPage(scan.read(position, call), clock.instant(), false);
          // What made a page doubtful may have passed by the next call.
          if (enabled && fetched.page().caveats().isEmpty()) {
            pages.put(key, new Entry(fetched, revision));
          }
          return fetched;
        };
    if (!reuse) {
      return fetch.get();
    }
    Optional<FetchedPage> kept = kept(key);
    hits.accept(kept.isPresent());
    return kept.orElseGet(() -> inFlight.load(key, call, () -> kept(key).orElseGet(fetch)));
  }

  /** Asks for the table's revision, if that could make old pages of use to this plan. */
  void renew(TablePlan plan, Supplier<Call> call) {
    Optional<Copying.Revision> revision = revisionOf(plan);
    if (revision.isEmpty()) {
      return;
    }
    Map<PageKey, Entry> old = new HashMap<>(pages.asMap());
    old.entrySet()
        .removeIf(
            page ->
                !page.getKey().scan().object().equals(generation(plan))
                    || isYoung(page.getValue()));
    if (old.keySet().stream().anyMatch(key -> covers(key.scan().request(), plan.request()))) {
      String current = current(revision.get(), call.get());
      old.forEach(
          (key, entry) -> {
            if (!current.isEmpty() && entry.revision().equals(current)) {
              pages
                  .asMap()
                  .replace(
                      key, entry, new Entry(entry.fetched().confirmedAt(clock.instant()), current));
            } else {
              pages.asMap().remove(key, entry);
            }
          });
    }
  }

  void finished(TablePlan plan, List<String> starts) {
    if (enabled && !plan.table().source().isLocal()) {
      wholeScans.put(key(plan), List.copyOf(starts));
    }
  }

  /** The pages of an earlier scan that read at least these fields of at least these records. */
  Optional<List<FetchedPage>> covering(TablePlan plan) {
    ScanRequest wanted = plan.request();
    Generation object = generation(plan);
    for (Map.Entry<ScanKey, List<String>> entry : wholeScans.asMap().entrySet()) {
      ScanKey scan = entry.getKey();
      if (scan.object().equals(object) && covers(scan.request(), wanted)) {
        Optional<List<FetchedPage>> found = allPages(scan, entry.getValue());
        if (found.isPresent()) {
          int[] columns =
              wanted.fields().stream().mapToInt(scan.request().fields()::indexOf).toArray();
          return found.map(all -> all.stream().map(page -> project(page, columns)).toList());
        }
      }
    }
    return Optional.empty();
  }

  /** Each page names the next, so one that was fetched anew cannot leave a gap. */
  private Optional<List<FetchedPage>> allPages(ScanKey scan, List<String> starts) {
    Map<String, FetchedPage> found = new LinkedHashMap<>();
    List<String> positions = new ArrayList<>(starts);
    while (!positions.isEmpty()) {
      String position = positions.remove(0);
      Optional<FetchedPage> page = kept(new PageKey(scan, position));
      if (page.isEmpty() || found.put(position, page.get()) != null) {
        return Optional.empty();
      }
      positions.addAll(0, page.get().page().next());
    }
    return Optional.of(List.copyOf(found.values()));
  }

  private Optional<FetchedPage> kept(PageKey key) {
    return Optional.ofNullable(pages.getIfPresent(key))
        .filter(this::isYoung)
        .map(entry -> entry.fetched().asReused());
  }

  /** Empty after a failure, which the scan will meet too, and report or hand to a copy. */
  private static String current(Copying.Revision revision, Call call) {
    try {
      return revision.current().apply(call);
    } catch (RecordsException e) {
      return "";
    }
  }

  private boolean isYoung(Entry entry) {
    return clock.instant().isBefore(entry.fetched().at().plus(life));
  }

  private static Optional<Copying.Revision> revisionOf(TablePlan plan) {
    Source source = plan.table().source();
    return source.isLocal()
        ? Optional.empty()
        : source
            .copying(plan.table().schema())
            .map(Copying::changes)
            .filter(Copying.Revision.class::isInstance)
            .map(Copying.Revision.class::cast)
            .filter(revision -> revision.tracks(plan.request().fields().stream()));
  }

  private static boolean covers(ScanRequest earlier, ScanRequest wanted) {
    return earlier.keywords().equals(wanted.keywords())
        && earlier.fields().containsAll(wanted.fields())
        && wanted.conditions().containsAll(earlier.conditions())
        && earlier.object().equals(wanted.object());
  }

  private static FetchedPage project(FetchedPage fetched, int[] columns) {
    List<Row> rows =
        fetched.page().rows().stream()
            .map(row -> new Row(Arrays.stream(columns).mapToObj(row::get).toList()))
            .toList();
    return new FetchedPage(
        new Page(rows, OptionalLong.empty(), List.of(), List.of()), fetched.at(), true);
  }

  private ScanKey key(TablePlan plan) {
    return new ScanKey(generation(plan), plan.request());
  }

  private Generation generation(TablePlan plan) {
    return new Generation(plan.table().name(), generations.getOrDefault(plan.table().name(), 0L));
  }

  private Caffeine<Object, Object> onClock() {
    // Evicting on the calling thread keeps the bound even while pages arrive from many threads.
    return Caffeine.newBuilder()
        .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
        .executor(Runnable::run);
  }
}
