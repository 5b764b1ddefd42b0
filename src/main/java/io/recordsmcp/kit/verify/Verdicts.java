package io.recordsmcp.kit.verify;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

/**
 * The verdicts on one source. They last a day, and outlive the process where there is a store.
 * Those that hold values, or that say only that nothing could be tried, stay in memory for minutes.
 */
final class Verdicts {
  /** In place of an object's name, for what holds for the whole source. */
  static final String ANY_OBJECT = "";

  private static final Logger LOG = LoggerFactory.getLogger(Verdicts.class);
  private static final Duration LIFE = Duration.ofDays(1);
  private static final Duration SHORT_LIFE = Duration.ofMinutes(10);

  /** How soon the verdicts of another process, such as doctor, take effect. */
  private static final Duration RELOAD_AFTER = Duration.ofSeconds(5);

  private record Key(String object, String name, Optional<Object> instance) {}

  private record Entry(Verdict verdict, Instant until, boolean lasting) {}

  private final String source;
  private final Clock clock;
  private final Supplier<Optional<String>> stored;
  private final Consumer<String> store;
  private final Cache<Key, Entry> entries = Caffeine.newBuilder().maximumSize(20_000).build();
  private final SingleFlight<Key, Verdict> proofs = new SingleFlight<>();
  private volatile Instant loadedAt = Instant.MIN;

  Verdicts(String source, Clock clock, Supplier<Optional<String>> stored, Consumer<String> store) {
    this.source = source;
    this.clock = clock;
    this.stored = stored;
    this.store = store;
  }

  Optional<Verdict> get(String object, Capability capability) {
    if (loadedAt.isBefore(clock.instant().minus(RELOAD_AFTER))) {
      load();
    }
    return Optional.ofNullable(entries.getIfPresent(key(object, capability)))
        .filter(this::isAlive)
        .map(Entry::verdict);
  }

  /** Runs a proof unless the same one is under way. The proof records its own verdict. */
  Verdict proving(String object, Capability capability, Call call, Supplier<Verdict> proof) {
    return proofs.load(
        key(object, capability), call, () -> get(object, capability).orElseGet(proof));
  }

  Verdict put(String object, Capability capability, Verdict verdict) {
    boolean isNews = !get(object, capability).equals(Optional.of(verdict));
    boolean lasting = capability.instance().isEmpty() && verdict != Verdict.UNTESTED;
    entries.put(
        key(object, capability),
        new Entry(verdict, clock.instant().plus(lasting ? LIFE : SHORT_LIFE), lasting));
    if (isNews && verdict.isFailure()) {
      LOG.warn(
          "{}",
          Texts.oneLine(
              "%s%s: %s %s, so %s."
                  .formatted(
                      source,
                      object.isEmpty() ? "" : "." + object,
                      capability.name(),
                      verdict.finding(),
                      capability.instead()),
              500));
    }
    if (lasting) {
      save();
    }
    return verdict;
  }

  /** Other processes write the same file, so of two verdicts the later one counts. */
  private synchronized void load() {
    for (JsonNode row : Json.tryParse(stored.get().orElse(""))) {
      Stream.of(Verdict.values())
          .filter(verdict -> verdict.name().equals(Json.text(row.path(2))))
          .map(
              verdict ->
                  new Entry(
                      verdict, Instant.ofEpochMilli(Json.wholeNumber(row.path(3)).orElse(0)), true))
          .filter(this::isAlive)
          .forEach(
              entry ->
                  entries
                      .asMap()
                      .merge(
                          new Key(Json.text(row.path(0)), Json.text(row.path(1)), Optional.empty()),
                          entry,
                          (mine, theirs) -> theirs.until().isAfter(mine.until()) ? theirs : mine));
    }
    loadedAt = clock.instant();
  }

  private synchronized void save() {
    load();
    ArrayNode rows = Json.array();
    entries
        .asMap()
        .forEach(
            (key, entry) -> {
              if (entry.lasting() && isAlive(entry)) {
                rows.addArray()
                    .add(key.object())
                    .add(key.name())
                    .add(entry.verdict().name())
                    .add(entry.until().toEpochMilli());
              }
            });
    store.accept(rows.toString());
  }

  private boolean isAlive(Entry entry) {
    return clock.instant().isBefore(entry.until());
  }

  private static Key key(String object, Capability capability) {
    return new Key(object, capability.name(), capability.instance());
  }
}
