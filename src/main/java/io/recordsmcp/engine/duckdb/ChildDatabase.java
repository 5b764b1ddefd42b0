package io.recordsmcp.engine.duckdb;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * DuckDB in a child process whose memory the operating system caps. DuckDB's own limit does not
 * cover the strings that functions build, so a short statement can ask for gigabytes; here that
 * costs an error, or at worst the child, which is started again.
 */
public final class ChildDatabase implements Database {
  private static final int JVM_MEGABYTES = 300;

  /** Linux counts all private memory against the data limit, and kills the highest score first. */
  private static final String CAPPED =
      "ulimit -d \"$0\" 2>/dev/null; ulimit -c 0; { echo 1000 >/proc/self/oom_score_adj; }"
          + " 2>/dev/null; exec \"$@\"";

  /**
   * One process.
   *
   * @param strained whether it may be dying, or still holding a failed statement's memory
   */
  private record Child(
      Process process, Path socket, AtomicInteger workspaces, AtomicBoolean strained) {
    boolean needsReplacing() {
      return !process.isAlive() || (strained.get() && workspaces.get() == 0);
    }
  }

  private final Settings settings;
  private @Nullable Child child;

  public ChildDatabase(Settings settings) {
    this.settings = settings;
  }

  @Override
  public Workspace open(Call call) {
    return connect(reserve(), call)
        .or(() -> connect(reserve(), call))
        .orElseThrow(ChildDatabase::lost);
  }

  @Override
  public synchronized void close() {
    if (child == null) {
      return;
    }
    child.process().destroyForcibly().onExit().join();
    try {
      remove(child.socket());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Optional<Workspace> connect(Child child, Call call) {
    try {
      SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(child.socket()));
      return Optional.<Workspace>of(new ChildWorkspace(child, new MessageChannel(socket), call))
          .filter(ChildDatabase::answers);
    } catch (IOException dying) {
      child.process().destroyForcibly().onExit().join();
      return Optional.empty();
    }
  }

  /** A dying child still takes connections, and its silence would be blamed on the statement. */
  private static boolean answers(Workspace workspace) {
    try {
      workspace.select("SELECT 1");
      return true;
    } catch (EngineException e) {
      workspace.close();
      return false;
    }
  }

  static void remove(Path socket) throws IOException {
    Files.deleteIfExists(socket);
    Files.deleteIfExists(requireNonNull(socket.getParent()));
  }

  /** Counts one more workspace at once, so that the child is not replaced under it. */
  private synchronized Child reserve() {
    if (child == null || child.needsReplacing()) {
      close();
      child = start();
    }
    child.workspaces().incrementAndGet();
    return child;
  }

  private Child start() {
    try {
      Path socket = Files.createTempDirectory("records-mcp").resolve("engine");
      ProcessBuilder builder =
          new ProcessBuilder(command(socket)).redirectError(ProcessBuilder.Redirect.INHERIT);
      // Every malloc arena counts against the cap, and options meant for the server's JVM do not
      // fit this one.
      builder.environment().put("MALLOC_ARENA_MAX", "2");
      builder
          .environment()
          .keySet()
          .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
      Process process = builder.start();
      if (process.getInputStream().read() != ChildMain.READY) {
        process.destroyForcibly();
        throw new IOException("it ended before it was ready");
      }
      return new Child(process, socket, new AtomicInteger(), new AtomicBoolean());
    } catch (IOException e) {
      throw new RecordsException(
          SOURCE_UNAVAILABLE, "The SQL engine's process did not start: " + e.getMessage() + ".");
    }
  }

  private List<String> command(Path socket) {
    List<String> command = new ArrayList<>();
    if (Files.isExecutable(Path.of("/bin/sh"))) {
      command.addAll(
          List.of(
              "/bin/sh",
              "-c",
              CAPPED,
              String.valueOf((settings.megabytes() + JVM_MEGABYTES) * 1024L)));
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
            "-cp",
            System.getProperty("java.class.path"),
            ChildMain.class.getName()));
    command.addAll(
        List.of(socket.toString(), settings.zone().getId(), String.valueOf(settings.megabytes())));
    return command;
  }

  private static EngineException lost() {
    return new EngineException(EngineException.Kind.OUT_OF_MEMORY, "The engine's process hung up");
  }

  private static final class ChildWorkspace implements Workspace {
    private final Child child;
    private final MessageChannel channel;
    private final Call call;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    @SuppressWarnings("FutureReturnValueIgnored") // The timer is dropped when the workspace closes.
    ChildWorkspace(Child child, MessageChannel channel, Call call) {
      this.child = child;
      this.channel = channel;
      this.call = call;
      ended
          .completeOnTimeout(true, call.remaining().toMillis() + 1, TimeUnit.MILLISECONDS)
          .thenRun(channel::close)
          .thenRun(child.workspaces()::decrementAndGet);
      call.onCancel(this::close);
    }

    @Override
    public synchronized ResultTable run(Command command) {
      try {
        channel.send(command);
        Object outcome = channel.receive();
        if (outcome instanceof EngineException refusal) {
          if (refusal.kind() == EngineException.Kind.OUT_OF_MEMORY) {
            child.strained().set(true);
          }
          throw refusal;
        }
        return (ResultTable) outcome;
      } catch (IOException e) {
        child.strained().set(true);
        call.checkActive();
        throw ended.isDone() ? call.timeout() : lost();
      }
    }

    @Override
    public void close() {
      ended.complete(true);
    }
  }
}
