package io.recordsmcp.engine.duck;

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
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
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

  private record Child(Process process, Path socket) {}

  private final Settings settings;
  private @Nullable Child child;

  public ChildDatabase(Settings settings) {
    this.settings = settings;
  }

  @Override
  public Workspace open(Call call) {
    Child tried = running();
    try {
      return connect(tried, call);
    } catch (IOException dying) {
      tried.process().destroyForcibly().onExit().join();
    }
    try {
      return connect(running(), call);
    } catch (IOException e) {
      throw lost();
    }
  }

  @Override
  public synchronized void close() {
    if (child == null) {
      return;
    }
    child.process().destroyForcibly();
    try {
      remove(child.socket());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Workspace connect(Child child, Call call) throws IOException {
    return new ChildWorkspace(
        new Messages(SocketChannel.open(UnixDomainSocketAddress.of(child.socket()))), call);
  }

  static void remove(Path socket) throws IOException {
    Files.deleteIfExists(socket);
    Files.deleteIfExists(requireNonNull(socket.getParent()));
  }

  private synchronized Child running() {
    if (child == null || !child.process().isAlive()) {
      close();
      child = start();
    }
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
      return new Child(process, socket);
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
    private final Messages messages;
    private final Call call;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    @SuppressWarnings("FutureReturnValueIgnored") // The timer is dropped when the workspace closes.
    ChildWorkspace(Messages messages, Call call) {
      this.messages = messages;
      this.call = call;
      ended
          .completeOnTimeout(true, call.remaining().toMillis() + 1, TimeUnit.MILLISECONDS)
          .thenRun(messages::close);
      call.onCancel(this::close);
    }

    @Override
    public synchronized Grid run(Command command) {
      try {
        messages.send(command);
        Object outcome = messages.receive();
        if (outcome instanceof EngineException refusal) {
          throw refusal;
        }
        return (Grid) outcome;
      } catch (IOException e) {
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
