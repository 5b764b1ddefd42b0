package io.recordsmcp.call;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Supplier;

/**
 * Loads a value once however many calls ask at once.
 *
 * <p>The first caller loads on its own thread and under its own deadline. If that call is cancelled
 * or runs out of time, one of the waiting calls takes over, so that no call fails for another's
 * reason. Any other failure reaches all who waited, and is not kept.
 */
public final class SingleFlight<K, V> {
  private final ConcurrentMap<K, CompletableFuture<Optional<V>>> inFlight =
      new ConcurrentHashMap<>();

  public V load(K key, Call call, Supplier<V> loader) {
    while (true) {
      CompletableFuture<Optional<V>> mine = new CompletableFuture<>();
      CompletableFuture<Optional<V>> theirs = inFlight.putIfAbsent(key, mine);
      if (theirs == null) {
        return lead(key, mine, loader);
      }
      Optional<V> loaded = call.await(theirs);
      if (loaded.isPresent()) {
        return loaded.get();
      }
    }
  }

  private V lead(K key, CompletableFuture<Optional<V>> result, Supplier<V> loader) {
    Optional<V> loaded = Optional.empty();
    try {
      loaded = Optional.of(loader.get());
      return loaded.get();
    } catch (RecordsException e) {
      if (!e.endedTheCall()) {
        inFlight.remove(key, result);
        result.completeExceptionally(e);
      }
      throw e;
    } finally {
      inFlight.remove(key, result);
      result.complete(loaded);
    }
  }
}
