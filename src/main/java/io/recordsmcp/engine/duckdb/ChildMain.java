package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The process behind a {@link ChildDatabase}. Each connection is one workspace. */
public final class ChildMain {
  static final int READY = '!';

  private static final Logger LOG = LoggerFactory.getLogger(ChildMain.class);

  /** The parent keeps each call's deadline, and hangs up when it passes. */
  private static final Duration UNLIMITED = Duration.ofDays(3_650);

  /** Stacks count against the cap. Only the few threads that run SQL need a deep one. */
  private static final ExecutorService RUNNERS = Executors.newFixedThreadPool(24);

  private static final ExecutorService READERS =
      Executors.newCachedThreadPool(task -> new Thread(null, task, "reader", 256 << 10));

  private ChildMain() {}

  /** Arguments: the socket's path, then the database's settings. */
  public static void main(String[] arguments) throws IOException {
    // A child that can no longer accept work must end, so that the parent starts another.
    Thread.currentThread()
        .setUncaughtExceptionHandler((thread, failure) -> Runtime.getRuntime().halt(1));
    Path socket = Path.of(arguments[0]);
    Database database =
        new EmbeddedDatabase(
            new EmbeddedDatabase.Settings(
                ZoneId.of(arguments[1]),
                Integer.parseInt(arguments[2]),
                arguments[3],
                arguments[4]));
    database.open(newCall()).close();
    // The driver may have unpacked its library beside the socket, and a kill would leave it there.
    ChildProcess.empty(requireNonNull(socket.getParent()));
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(socket), 1024);
      READERS.execute(() -> haltWithParent(socket));
      System.out.write(READY);
      System.out.flush();
      while (server.isOpen()) {
        SocketChannel connection = server.accept();
        READERS.execute(() -> serve(connection, database));
      }
    }
  }

  private static void haltWithParent(Path socket) {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
      ChildProcess.remove(socket);
    } catch (IOException e) {
      LOG.warn("The engine's socket was left behind", e);
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  /** Goes on reading while a command runs, so that a hang-up interrupts it. */
  private static void serve(SocketChannel connection, Database database) {
    try (connection;
        MessageChannel channel = new MessageChannel(connection);
        Workspace workspace = database.open(newCall())) {
      CompletableFuture<?> earlier = CompletableFuture.completedFuture(true);
      while (connection.isOpen()) {
        Command command = channel.receiveCommand();
        earlier =
            earlier
                .thenRunAsync(() -> answer(command, workspace, channel), RUNNERS)
                .exceptionally(failure -> hangUp(channel, failure));
      }
    } catch (IOException | OutOfMemoryError e) {
      LOG.debug("A workspace has ended", e);
    }
  }

  private static void answer(Command command, Workspace workspace, MessageChannel channel) {
    try {
      try {
        channel.send(workspace.run(command));
      } catch (EngineException refusal) {
        channel.send(refusal);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Tells the parent that memory ran out, which may leave none even for the command's thread. */
  private static @Nullable Void hangUp(MessageChannel channel, Throwable failure) {
    channel.close();
    LOG.debug("A command could not be answered", failure);
    return null;
  }

  private static Call newCall() {
    return new Call(Clock.systemUTC(), UNLIMITED, Progress.UNHEARD);
  }
}
