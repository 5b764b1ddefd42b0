package io.recordsmcp.engine.scan;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps fetched pages for a short time, within a bound on memory, for all callers. A caller reaches
 * a page only through a {@link Table} of its own catalog, and every caller of a source sees the
 * same records.
 */
public final class PageCache {
  private static final long MOST_BYTES = Math.min(32L << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int MOST_WHOLE_SCANS = 200;

  private record ScanKey(String object, ScanRequest request) {}

  private record PageKey(ScanKey scan, String position) {}

  private final Clock clock;
  private final boolean enabled;
  private final Consumer<Boolean> hits;
  private final SingleFlight<PageKey, FetchedPage> inFlight = new SingleFlight<>();
  private final Cache<PageKey, FetchedPage> pages;

  /** The positions of each scan that was read to its end. */
  private final Cache<ScanKey, List<String>> wholeScans;

  /**
   * @param hits hears of each page whether the cache had it
   */
  public PageCache(Clock clock, Duration life, Consumer<Boolean> hits) {
    this.clock = clock;
    this.enabled = !life.isZero();
    this.hits = hits;
    this.pages =
        expiring(life)
            .maximumWeight(MOST_BYTES)
            .<PageKey, FetchedPage>weigher((key, page) -> page.bytes())
            .build();
    this.wholeScans = expiring(life).maximumSize(MOST_WHOLE_SCANS).build();
  }

  public boolean isEnabled() {
    return enabled;
  }

  /** After a caller has asked for fresh rows, no later answer may go back to older ones. */
  public void forget(Table table) {
    pages.asMap().keySet().removeIf(key -> key.scan().object().equals(table.name()));
  }

  public boolean covers(TablePlan plan) {
    return covering(plan).isPresent();
  }

  FetchedPage read(TablePlan plan, Scan scan, String position, boolean reuse, Call call) {
    if (plan.table().source().isLocal()) {
      return new FetchedPage(scan.read(position, call), clock.instant(), 0, false);
    }
    PageKey key = new PageKey(key(plan), position);
    Supplier<FetchedPage> fetch =
        () -> {
          FetchedPage fetched = FetchedPage.of(scan.read(position, call), clock.instant());
          // What made a page doubtful may have passed by the next call.
          if (enabled && fetched.page().caveats().isEmpty()) {
            pages.put(key, fetched);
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

  void finished(TablePlan plan, List<String> positions) {
    if (enabled && !plan.table().source().isLocal()) {
      wholeScans.put(key(plan), List.copyOf(positions));
    }
  }

  /** The pages of an earlier scan that read at least these fields of at least these records. */
  Optional<List<FetchedPage>> covering(TablePlan plan) {
    ScanRequest wanted = plan.request();
    for (Map.Entry<ScanKey, List<String>> entry : wholeScans.asMap().entrySet()) {
      ScanKey scan = entry.getKey();
      if (scan.object().equals(plan.table().name()) && covers(scan.request(), wanted)) {
        List<FetchedPage> found =
            entry.getValue().stream()
                .flatMap(position -> kept(new PageKey(scan, position)).stream())
                .toList();
        if (found.size() == entry.getValue().size()) {
          int[] columns =
              wanted.fields().stream().mapToInt(scan.request().fields()::indexOf).toArray();
          return Optional.of(found.stream().map(page -> project(page, columns)).toList());
        }
      }
    }
    return Optional.empty();
  }

  private Optional<FetchedPage> kept(PageKey key) {
    return Optional.ofNullable(pages.getIfPresent(key)).map(FetchedPage::asReused);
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
        new Page(rows, OptionalLong.empty(), List.of(), List.of()),
        fetched.at(),
        fetched.bytes(),
        true);
  }

  private static ScanKey key(TablePlan plan) {
    return new ScanKey(plan.table().name(), plan.request());
  }

  private Caffeine<Object, Object> expiring(Duration life) {
    // Evicting on the calling thread keeps the bound even while pages arrive from many threads.
    return Caffeine.newBuilder()
        .expireAfterWrite(life)
        .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
        .executor(Runnable::run);
  }
}
