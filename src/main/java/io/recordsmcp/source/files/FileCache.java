package io.recordsmcp.source.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.SingleFlight;
import io.recordsmcp.source.files.format.UnreadableFileException;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** What was learned from reading a file, kept until the file changes. */
final class FileCache<V> {
  private static final int BYTES_AN_ENTRY = 1_000;

  private record Key(TableFile file, String part) {}

  /** The outcome gives the value, or throws the refusal: a bad file is not read at every call. */
  private record Known<V>(FileVersion stamp, Supplier<V> outcome, long bytes) {}

  private record Load(FileState state, String part) {}

  private final ToLongFunction<V> weigher;
  private final Cache<Key, Known<V>> cache;
  private final SingleFlight<Load, Known<V>> loads = new SingleFlight<>();

  FileCache(long mostBytes, ToLongFunction<V> weigher) {
    this.weigher = weigher;
    this.cache =
        Caffeine.newBuilder()
            .maximumWeight(mostBytes)
            .weigher((Key key, Known<V> known) -> (int) known.bytes() + BYTES_AN_ENTRY)
            .build();
  }

  V get(FileState state, String part, Call call, Callable<V> reading) {
    Key key = new Key(state.file(), part);
    Known<V> known = cache.getIfPresent(key);
    if (known == null || !known.stamp().equals(state.stamp())) {
      known =
          loads.load(
              new Load(state, part),
              call,
              () -> {
                Known<V> learned = learn(state, reading);
                state.checkUnchanged();
                cache.put(key, learned);
                return learned;
              });
    }
    return known.outcome().get();
  }

  private Known<V> learn(FileState state, Callable<V> reading) {
    try {
      V value = reading.call();
      return new Known<>(state.stamp(), () -> value, weigher.applyAsLong(value));
    } catch (UnreadableFileException e) {
      return new Known<>(
          state.stamp(),
          () -> {
            throw state.failure(e);
          },
          0);
    } catch (RecordsException e) {
      throw e;
    } catch (Exception e) {
      // Parsers meet a damaged file with any exception, and a half-written one looks damaged.
      state.checkUnchanged();
      throw state.failure(e);
    }
  }
}
