package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.engine.duckdb.EngineException.Kind;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run of {@link ChildMain}. One thread hands its replies to those who wait. Another ends it if
 * it does not start, or goes on with work that nobody waits for.
 */
final class ChildProcess {
  private static final Logger LOG = LoggerFactory.getLogger(ChildProcess.class);
  private static final Duration TICK = Duration.ofMillis(250);

  /** How many ticks an interrupted statement has to stop. */
  private static final int TICKS_TO_STOP = 4;

  /** A request that has had no reply. */
  private static final class Pending {
    final CompletableFuture<ByteBuffer> reply = new CompletableFuture<>();
    final BooleanSupplier wanted;
    int ticksUnwanted;

    Pending(BooleanSupplier wanted) {
      this.wanted = wanted;
    }
  }

  private final TableFolder spill;
  private final Optional<Lock> spillLock;
  private final Path unpack;
  private final Process process;
  private final Map<Integer, Deque<Pending>> pending = new HashMap<>();
  private final CompletableFuture<Boolean> started = new CompletableFuture<>();
  private final CompletableFuture<EngineException> ended = new CompletableFuture<>();
  private final CompletableFuture<Boolean> cleared = new CompletableFuture<>();
  private final AtomicInteger lastWorkspace = new AtomicInteger(Frame.READY);
  private final AtomicInteger workspaces = new AtomicInteger();
  private volatile boolean strained;

  /**
   * Returns at once.
   *
   * @param afterEnd runs when a process that had started has ended
   */
  ChildProcess(
      ChildCommand command,
      Store store,
      boolean unpacksInStore,
      Duration longestStart,
      Runnable afterEnd)
      throws IOException {
    spill = store.newSpillFolder();
    spillLock = lock(spill);
    Optional<Path> own = spillLock.map(held -> spill.path());
    unpack =
        own.filter(folder -> unpacksInStore)
            .orElseGet(() -> Path.of(System.getProperty("java.io.tmpdir")))
            .resolve("records-mcp-" + UUID.randomUUID());
    try {
      process = command.start(store.root(), own, unpack);
    } catch (IOException e) {
      LOG.warn("The engine's process could not be started", e);
      clear();
      throw e;
    }
    daemon("engine-replies", this::readReplies);
    daemon("engine-watch", () -> watch(longestStart, afterEnd));
  }

  /** Throws an EngineException if it ends first. */
  void awaitStart(Call call) {
    if (!hasStarted()) {
      call.await(started);
    }
  }

  boolean hasStarted() {
    return started.isDone() && !started.isCompletedExceptionally();
  }

  boolean hasEnded() {
    return ended.isDone();
  }

  void reserve() {
    workspaces.incrementAndGet();
  }

  void release() {
    workspaces.decrementAndGet();
  }

  /** After memory ran out it may still hold much, or have lost a thread. */
  boolean isStrainedAndIdle() {
    return strained && workspaces.get() == 0;
  }

  int newWorkspace() {
    return lastWorkspace.incrementAndGet();
  }

  /**
   * @param wanted tells whether anyone still waits for the reply
   */
  CompletableFuture<ByteBuffer> ask(Frame request, BooleanSupplier wanted) {
    Pending asked = new Pending(wanted);
    synchronized (pending) {
      if (ended.isDone()) {
        return CompletableFuture.failedFuture(ended.join());
      }
      pending.computeIfAbsent(request.workspace(), first -> new ArrayDeque<>(2)).add(asked);
    }
    tell(request);
    return asked.reply;
  }

  void tell(Frame frame) {
    try {
      frame.writeTo(process.getOutputStream());
    } catch (IOException e) {
      LOG.debug("The engine's process has ended, as its replies will show", e);
    }
  }

  /** Ends it, through no fault of the statements that it is running. */
  void replace() {
    end(new EngineException(Kind.REPLACED, "it was stopped"));
  }

  /** Returns when the process and its files are gone. */
  void awaitEnd() {
    cleared.join();
  }

  private void readReplies() {
    try (DataInputStream replies = new DataInputStream(process.getInputStream())) {
      while (true) {
        deliver(Frame.read(replies));
      }
    } catch (IOException | RuntimeException e) {
      LOG.debug("The engine's replies have ended", e);
    } finally {
      EngineException cause = crash();
      if (end(cause)) {
        LOG.warn("The engine's process has ended: {}", cause.getMessage());
      }
    }
  }

  private void deliver(Frame reply) {
    if (reply.workspace() == Frame.READY) {
      started.complete(true);
      return;
    }
    Pending asked;
    synchronized (pending) {
      Deque<Pending> own = requireNonNull(pending.get(reply.workspace()));
      asked = own.remove();
      if (own.isEmpty()) {
        pending.remove(reply.workspace());
      }
    }
    Kind failure =
        new Decoder(reply.content()).failure().map(EngineException::kind).orElse(Kind.STATEMENT);
    if (failure == Kind.OUT_OF_MEMORY) {
      strained = true;
    } else if (failure == Kind.INTERNAL || failure == Kind.REPLACED) {
      replace();
    }
    asked.reply.complete(reply.content());
  }

  private EngineException crash() {
    Process exited = process.onExit().completeOnTimeout(process, 1, TimeUnit.SECONDS).join();
    if (exited.isAlive()) {
      return new EngineException(Kind.CRASHED, "it stopped answering");
    }
    int status = exited.exitValue();
    if (status == ChildMain.OUT_OF_MEMORY) {
      return new EngineException(Kind.OUT_OF_MEMORY, "it ran out of memory");
    }
    return new EngineException(
        Kind.CRASHED,
        switch (status) {
          case 128 + 9 -> "it was killed, as a system does when it is short of memory";
          case 128 + 2, 128 + 15 -> "it was told to stop";
          default -> "it crashed with status " + status;
        });
  }

  private void watch(Duration longestStart, Runnable afterEnd) {
    for (long ticks = 1; !endsWithinATick(); ticks++) {
      if (!started.isDone() && ticks > longestStart.dividedBy(TICK)) {
        end(
            new EngineException(
                Kind.CRASHED, "it was not ready after %d s".formatted(longestStart.toSeconds())));
      } else if (ignoresInterrupt()) {
        LOG.warn("A statement did not stop when its call ended, so the engine is replaced");
        replace();
      }
    }
    process.onExit().join();
    clear();
    if (hasStarted()) {
      afterEnd.run();
    }
  }

  private boolean endsWithinATick() {
    try {
      ended.get(TICK.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException | ExecutionException | InterruptedException e) {
      return false;
    }
    return true;
  }

  private boolean ignoresInterrupt() {
    synchronized (pending) {
      return pending.values().stream()
          .map(Deque::element)
          .anyMatch(asked -> !asked.wanted.getAsBoolean() && ++asked.ticksUnwanted > TICKS_TO_STOP);
    }
  }

  /** Tells whether this was the first cause. */
  private boolean end(EngineException cause) {
    List<Pending> lost;
    synchronized (pending) {
      if (!ended.complete(cause)) {
        return false;
      }
      lost = pending.values().stream().flatMap(Deque::stream).toList();
    }
    // The process's own destroy would close the streams, and wait for a writer that is stuck.
    process.toHandle().destroyForcibly();
    started.completeExceptionally(cause);
    lost.forEach(asked -> asked.reply.completeExceptionally(cause));
    return true;
  }

  private void clear() {
    try {
      ChildMain.delete(unpack);
      if (spillLock.isPresent()) {
        spillLock.get().close();
      }
      spill.deleteIfIdle();
    } catch (IOException e) {
      LOG.debug("The engine's files were left behind", e);
    } finally {
      cleared.complete(true);
    }
  }

  private static Optional<Lock> lock(TableFolder spill) {
    try {
      return spill.tryLock("engine");
    } catch (IOException readOnly) {
      return Optional.empty();
    }
  }

  private static void daemon(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
  }
}
