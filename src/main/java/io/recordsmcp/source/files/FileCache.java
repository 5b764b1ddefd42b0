package io.recordsmcp.source.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.BackgroundJobs;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Job;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.source.files.format.UnreadableFileException;
import java.io.IOException;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** What was learned from reading a file, kept until the file changes. */
final class FileCache<V> {
  private static final int BYTES_AN_ENTRY = 1_000;

  private record Key(TableFile file, String part) {}

  /** The outcome gives the value, or throws the refusal: a bad file is not read at every call. */
  private record Known<V>(FileVersion stamp, Supplier<V> outcome, long bytes) {}

  private record Load(FileCache<?> cache, FileState state, String part) {}

  /** Reads a file, for as long as that takes. */
  @FunctionalInterface
  interface Reading<V> {
    V read(Call job) throws IOException;
  }

  private final ToLongFunction<V> weigher;
  private final Cache<Key, Known<V>> cache;
  private final BackgroundJobs jobs;

  FileCache(long mostBytes, ToLongFunction<V> weigher, BackgroundJobs jobs) {
    this.jobs = jobs;
    this.weigher = weigher;
    this.cache =
        Caffeine.newBuilder()
            .maximumWeight(mostBytes)
            .weigher((Key key, Known<V> known) -> (int) known.bytes() + BYTES_AN_ENTRY)
            .build();
  }

  V get(FileState state, String part, Call call, Reading<V> reading) {
    Key key = new Key(state.file(), part);
    Known<V> known = cache.getIfPresent(key);
    if (known == null || !known.stamp().equals(state.stamp())) {
      call.checkActive();
      Job<Known<V>> load =
          jobs.start(
              new Load(this, state, part),
              job -> {
                Known<V> learned = learn(state, reading, job);
                state.checkUnchanged();
                cache.put(key, learned);
                return learned;
              });
      known = load.await(call).orElseThrow(() -> unfinished(state.file(), load));
    }
    return known.outcome().get();
  }

  private static RecordsException unfinished(TableFile file, Job<?> load) {
    return new UnfinishedException(
        "%s is still being read to find its columns' types%s. That goes on, so repeat the call."
            .formatted(
                file.shown(),
                load.done() == 0 ? "" : ": %s so far".formatted(load.describe("row"))));
  }

  private Known<V> learn(FileState state, Reading<V> reading, Call job) {
    try {
      V value = reading.read(job);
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
    } catch (IOException | RuntimeException e) {
      // A half-written file looks damaged.
      state.checkUnchanged();
      throw state.failure(e);
    }
  }
}
