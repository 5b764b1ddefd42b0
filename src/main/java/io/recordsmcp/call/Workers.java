package io.recordsmcp.call;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The threads on which the parts of a call run side by side. They mostly wait for vendors. */
public final class Workers {
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "records-worker");
            thread.setDaemon(true);
            return thread;
          });

  private Workers() {}

  public static void execute(Runnable task) {
    THREADS.execute(task);
  }

  public static <T> CompletableFuture<T> start(Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, THREADS);
  }

  /**
   * Does the work on at most {@code width} items at a time. The results keep the items' order. The
   * first failure is thrown at once.
   */
  public static <T, R> List<R> map(List<T> items, int width, Call call, Function<T, R> work) {
    if (items.size() <= 1) {
      return items.stream().map(work).toList();
    }
    Map<Integer, R> results = new ConcurrentHashMap<>();
    AtomicInteger next = new AtomicInteger();
    Supplier<Boolean> worker =
        () -> {
          for (int index = next.getAndIncrement();
              index < items.size();
              index = next.getAndIncrement()) {
            results.put(index, work.apply(items.get(index)));
          }
          return true;
        };
    CompletableFuture<Boolean> firstFailure = new CompletableFuture<>();
    CompletableFuture<?>[] workers =
        Stream.generate(() -> start(worker).exceptionally(firstFailure::completeExceptionally))
            .limit(Math.min(width, items.size()))
            .toArray(CompletableFuture<?>[]::new);
    try {
      call.await(
          firstFailure.applyToEither(
              CompletableFuture.allOf(workers).thenApply(done -> true), done -> done));
      if (firstFailure.isDone()) {
        call.await(firstFailure);
      }
    } finally {
      next.set(items.size());
    }
    return List.copyOf(new TreeMap<>(results).values());
  }
}
