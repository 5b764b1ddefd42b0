package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.io.File;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of {@link ChildMain}, with its socket and its folder for spilling. */
final class ChildProcess implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ChildProcess.class);
  private static final int JVM_MEGABYTES = 300;

  /** Linux counts all private memory against the data limit, and kills the highest score first. */
  private static final String CAPPED =
      "ulimit -d \"$0\" 2>/dev/null; ulimit -c 0; { echo 1000 >/proc/self/oom_score_adj; }"
          + " 2>/dev/null; exec \"$@\"";

  private final Path socket;
  private final TableFolder spill;
  private final Optional<Lock> spillLock;
  private final Process process;
  private final AtomicInteger workspaces = new AtomicInteger();
  private final AtomicReference<@Nullable MessageChannel> spare = new AtomicReference<>();
  private volatile boolean strained;

  /** Returns when the process is ready. */
  ChildProcess(ZoneId zone, int megabytes, Store store) throws IOException {
    socket = Files.createTempDirectory("records-mcp").resolve("engine");
    spill = store.newSpillFolder();
    spillLock = lock(spill);
    List<String> command = launcher(megabytes, requireNonNull(socket.getParent()));
    command.addAll(
        List.of(
            socket.toString(),
            zone.getId(),
            String.valueOf(megabytes),
            store.root().toString(),
            spillLock.isPresent() ? spill.path().toString() : ""));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    // Every malloc arena counts against the cap, and options meant for the server's JVM do not
    // fit this one.
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    builder
        .environment()
        .keySet()
        .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    process = builder.start();
    if (process.getInputStream().read() != ChildMain.READY) {
      close();
      throw new IOException("it ended before it was ready");
    }
  }

  MessageChannel connect() throws IOException {
    MessageChannel ready = spare.getAndSet(null);
    return ready == null ? newChannel() : ready;
  }

  void workspaceOpened() {
    workspaces.incrementAndGet();
  }

  /** Has the child open the next call's workspace now, while this one's answer is being written. */
  void workspaceClosed() {
    workspaces.decrementAndGet();
    try {
      if (spare.get() == null && !strained) {
        Optional.ofNullable(spare.getAndSet(newChannel())).ifPresent(MessageChannel::close);
      }
    } catch (IOException e) {
      markStrained();
    }
  }

  /** It may be dying, or still holding a failed statement's memory. */
  void markStrained() {
    strained = true;
  }

  boolean needsReplacing() {
    return !process.isAlive() || (strained && workspaces.get() == 0);
  }

  @Override
  public synchronized void close() {
    process.destroyForcibly().onExit().join();
    Optional.ofNullable(spare.getAndSet(null)).ifPresent(MessageChannel::close);
    try {
      if (spillLock.isPresent()) {
        spillLock.get().close();
      }
      spill.deleteIfIdle();
      remove(socket);
    } catch (IOException e) {
      LOG.debug("The engine's files were left behind", e);
    }
  }

  static void remove(Path socket) throws IOException {
    Path folder = requireNonNull(socket.getParent());
    empty(folder);
    Files.deleteIfExists(folder);
  }

  static void empty(Path folder) {
    Stream.ofNullable(folder.toFile().listFiles()).flatMap(Stream::of).forEach(File::delete);
  }

  private MessageChannel newChannel() throws IOException {
    return new MessageChannel(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
  }

  private static Optional<Lock> lock(TableFolder spill) {
    try {
      return spill.tryLock("engine");
    } catch (IOException readOnly) {
      return Optional.empty();
    }
  }

  private static List<String> launcher(int megabytes, Path temporary) {
    List<String> command = new ArrayList<>();
    if (Files.isExecutable(Path.of("/bin/sh"))) {
      command.addAll(
          List.of("/bin/sh", "-c", CAPPED, String.valueOf((megabytes + JVM_MEGABYTES) * 1024L)));
    }
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-Xms16m",
            "-Xmx96m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:ReservedCodeCacheSize=16m",
            "-XX:-UsePerfData",
            "-XX:+SuppressFatalErrorMessage",
            "-Xlog:disable",
            "--enable-native-access=ALL-UNNAMED",
            "-Duser.timezone=UTC",
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            ChildMain.class.getName()));
    return command;
  }
}
