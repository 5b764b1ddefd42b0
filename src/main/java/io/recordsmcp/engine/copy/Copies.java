package io.recordsmcp.engine.copy;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.BackgroundJobs;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Job;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.stored.ParquetWriter;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes copies when they are asked for, and hands them out as current as the vendor allows. */
public final class Copies implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Copies.class);

  /** A statement whose copy is behind waits for a full read of no more pages than this. */
  private static final int SHORT_READ_PAGES = 100;

  /** A copy's records, and what they are true of. */
  public record Snapshot(StoredTable table, String object, String asOf, String shortfall) {
    /** Behind a view, the object is not named and its vendor is not quoted. */
    public String remark(Optional<String> hidingView) {
      return "From a copy of %s%s %s.%s"
          .formatted(
              hidingView.orElse(object),
              asOf.startsWith("as of") ? "" : ":",
              asOf,
              hidingView.isPresent() ? "" : shortfall);
    }
  }

  /** What bringing a copy up to date left, and why that is less than was hoped, if it is. */
  private record Checked(CopyManifest manifest, String shortfall) {}

  private record JobKey(String kind, TableFolder folder, List<CopyManifest.Column> columns) {}

  private final Store store;
  private final Database database;
  private final Configuration configuration;
  private final Clock clock;
  private final BackgroundJobs jobs;
  private final Map<String, CopyThrottle> throttles = new ConcurrentHashMap<>();

  /** Copies whose vendor said no when it was last asked. Not even an outage lets those answer. */
  private final Set<TableFolder> refused = ConcurrentHashMap.newKeySet();

  public Copies(Configuration configuration, Store store, Database database, Clock clock) {
    this.store = store;
    this.database = database;
    this.configuration = configuration;
    this.clock = clock;
    this.jobs = new BackgroundJobs(clock);
  }

  /** Whether a copy may answer in place of a vendor that failed like this. */
  public static boolean isOutage(RecordsException failure) {
    return List.of(SOURCE_UNAVAILABLE, RATE_LIMITED, TIMED_OUT).contains(failure.code());
  }

  /** The part of a call that a vendor gets when a copy could answer instead. */
  public static Call leavingTimeForCopy(Call call) {
    return call.child(call.remaining().multipliedBy(2).dividedBy(3));
  }

  /** Empty if this object is never copied. */
  public Optional<Copy> of(Table table) {
    NamedSource source = table.object().source();
    return folder(source, table.object().summary().name())
        .flatMap(
            folder ->
                table
                    .source()
                    .copying(table.schema())
                    .map(
                        copying ->
                            new Copy(table, copying, source.copies().orElseThrow(), folder)));
  }

  /**
   * Makes the copy if there is none that can answer, and otherwise updates it if its last check is
   * too old. Throws an error with the progress if a read that is needed outlasts the call.
   *
   * @param anew whether every record must be read now
   */
  public Snapshot snapshot(Copy copy, boolean anew, Call call) {
    Optional<CopyManifest> usable = copy.usable();
    Checked checked =
        usable.isPresent() && !anew
            ? check(copy, usable.get(), call)
            : new Checked(awaitFullRead(copy, usable, anew, call), "");
    String asOf = checked.manifest().asOf(clock.instant(), configuration.zone());
    return new Snapshot(
        checked.manifest().in(copy.folder()), copy.table().name(), asOf, checked.shortfall());
  }

  /** Makes or updates the copy, however long that takes within the call. */
  public CopyManifest sync(Copy copy, Call call) {
    Optional<CopyManifest> usable = copy.usable();
    if (usable.isPresent() && !isDue(copy, usable.get())) {
      try {
        CopyUpdate.Outcome outcome = new CopyUpdate(copy, context(copy), call).run(usable.get());
        if (!outcome.needsFullRead() && !(copy.copying().changes() instanceof Copying.Untracked)) {
          return outcome.manifest();
        }
      } catch (IOException e) {
        throw unwritable(copy, e);
      }
    }
    return awaitFullRead(copy, usable, false, call);
  }

  @Override
  public void close() {
    jobs.close();
  }

  Store store() {
    return store;
  }

  void inBackground(Object key, Function<Call, Boolean> work) {
    jobs.start(key, work);
  }

  /** Empty if the source's objects are never copied. */
  Optional<TableFolder> folder(NamedSource source, String object) {
    return source
        .copies()
        .filter(settings -> settings.mode() != CopySettings.Mode.NEVER)
        .map(settings -> store.copy(Texts.fold(source.name() + "." + object), settings.owner()));
  }

  /** Whether a full read was begun, or the last one is too old. */
  private boolean isDue(Copy copy, CopyManifest manifest) {
    return Draft.readFrom(copy.folder())
            .filter(draft -> !draft.read().equals(manifest.read()))
            .isPresent()
        || isExpired(manifest, copy.settings());
  }

  boolean isExpired(CopyManifest manifest, CopySettings settings) {
    return manifest.read().at().plus(settings.life()).isBefore(clock.instant());
  }

  private Checked check(Copy copy, CopyManifest manifest, Call call) {
    if (isDue(copy, manifest)) {
      startFullRead(copy, Optional.of(manifest));
    }
    Duration age = Duration.between(manifest.update().checkedAt(), clock.instant());
    if (!age.isNegative()
        && age.compareTo(configuration.cache().rows()) < 0
        && !refused.contains(copy.folder())) {
      return new Checked(manifest, "");
    }
    Job<Checked> update =
        jobs.start(
            new JobKey("update", copy.folder(), copy.columns()),
            job -> update(copy, manifest, job));
    Optional<Checked> checked = update.await(call, call.remaining().multipliedBy(2).dividedBy(3));
    if (checked.isEmpty() && refused.contains(copy.folder())) {
      throw call.timeout();
    }
    return checked.orElseGet(() -> new Checked(manifest, " Its update is still under way."));
  }

  private Checked update(Copy copy, CopyManifest manifest, Call job) {
    try {
      Checked checked = updateOrRead(copy, manifest, job);
      refused.remove(copy.folder());
      return checked;
    } catch (RecordsException e) {
      if (e.code() == SOURCE_REFUSED || e.code() == NOT_FOUND) {
        refused.add(copy.folder());
      }
      if (refused.contains(copy.folder())) {
        throw e;
      }
      return new Checked(
          manifest, isOutage(e) ? " The vendor is not answering." : " Its update failed.");
    }
  }

  private Checked updateOrRead(Copy copy, CopyManifest manifest, Call job) {
    try {
      CopyUpdate.Outcome outcome = new CopyUpdate(copy, context(copy), job).run(manifest);
      if (!outcome.needsFullRead()) {
        return new Checked(outcome.manifest(), "");
      }
      Job<CopyManifest> read = startFullRead(copy, Optional.of(manifest));
      return manifest.records() / manifest.pageSize() <= SHORT_READ_PAGES
          ? awaitShortRead(read, outcome.manifest(), job)
          : new Checked(
              outcome.manifest(), " Records have changed since, and are being read anew.");
    } catch (IOException e) {
      LOG.debug("A copy could not be updated", e);
      copy.count(
          List.of(), context(copy).request(job)); // Shows whether the credentials still hold.
      return new Checked(manifest, " It cannot be updated: %s.".formatted(ParquetWriter.reason(e)));
    }
  }

  private static Checked awaitShortRead(Job<CopyManifest> read, CopyManifest old, Call job) {
    try {
      return new Checked(read.await(job).orElseThrow(), "");
    } catch (RecordsException e) {
      if (e.code() != LIMIT_EXCEEDED) {
        throw e;
      }
      return new Checked(old, " Records have changed since. " + e.getMessage());
    }
  }

  private CopyManifest awaitFullRead(
      Copy copy, Optional<CopyManifest> wanting, boolean anew, Call call) {
    Job<CopyManifest> read = startFullRead(copy, wanting);
    return read.await(call)
        .orElseThrow(
            () -> {
              long left = Math.max(0, read.total().orElse(0) - read.done());
              return new UnfinishedException(
                  "%s is being copied: %s so far%s. No work is lost; repeat the call%s later."
                      .formatted(
                          copy.table().name(),
                          read.describe("record"),
                          left == 0
                              ? ""
                              : ", with at least %s to go"
                                  .formatted(spell(CopyThrottle.timeFor(left, copy.planScan()))),
                          anew ? " without fresh" : ""));
            });
  }

  private Job<CopyManifest> startFullRead(Copy copy, Optional<CopyManifest> wanting) {
    return jobs.start(
        new JobKey("read", copy.folder(), copy.columns()),
        job -> {
          try {
            return new FullRead(copy, context(copy), job).run(wanting);
          } catch (IOException e) {
            throw unwritable(copy, e);
          } catch (EngineException e) {
            throw unwritable(copy, new IOException(e.getMessage(), e));
          }
        });
  }

  private CopyContext context(Copy copy) {
    return new CopyContext(
        store,
        database,
        throttles.computeIfAbsent(copy.settings().owner(), owner -> new CopyThrottle(clock)),
        clock);
  }

  private static RecordsException unwritable(Copy copy, IOException cause) {
    LOG.debug("A copy could not be written", cause);
    return new RecordsException(
        LIMIT_EXCEEDED,
        "%s cannot be copied: %s. What was read so far is kept."
            .formatted(copy.table().name(), ParquetWriter.reason(cause)));
  }

  private static String spell(Duration time) {
    return time.toSeconds() < 120
        ? Math.max(1, time.toSeconds()) + " s"
        : Texts.count(time.toMinutes(), "minute");
  }
}
