package io.recordsmcp.engine.duck;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.concurrent.Semaphore;

/** The process behind a {@link ChildDatabase}. Each connection is one workspace. */
public final class ChildMain {
  static final int READY = '!';

  /** The parent keeps each call's deadline, and hangs up when it passes. */
  private static final Duration UNLIMITED = Duration.ofDays(1);

  /** Few statements run at once, so that their memory is bounded by count as well. */
  private static final Semaphore RUNNING = new Semaphore(8, true);

  private ChildMain() {}

  /** Arguments: the socket's path, the time zone, and DuckDB's megabytes. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each worker ends with its connection.
  public static void main(String[] arguments) throws IOException {
    Path socket = Path.of(arguments[0]);
    Database database =
        new EmbeddedDatabase(
            new Database.Settings(ZoneId.of(arguments[1]), Integer.parseInt(arguments[2])));
    database.open(newCall()).close();
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(socket), 1024);
      Workers.start(() -> haltWithParent(socket));
      System.out.write(READY);
      System.out.flush();
      while (server.isOpen()) {
        SocketChannel connection = server.accept();
        Workers.start(() -> serve(connection, database));
      }
    }
  }

  private static boolean haltWithParent(Path socket) {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
      Files.deleteIfExists(socket);
      return Files.deleteIfExists(requireNonNull(socket.getParent()));
    } catch (IOException e) {
      return false;
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  /** Goes on reading while a command runs, so that a hang-up interrupts it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The answer goes to the socket.
  private static boolean serve(SocketChannel connection, Database database) {
    try (connection;
        Messages messages = new Messages(connection);
        Workspace workspace = database.open(newCall())) {
      while (true) {
        Command command = (Command) messages.receive();
        Workers.start(() -> answer(command, workspace, messages));
      }
    } catch (IOException hungUp) {
      return true;
    }
  }

  private static boolean answer(Command command, Workspace workspace, Messages messages) {
    try {
      Serializable outcome = outcome(command, workspace);
      synchronized (messages) {
        messages.send(outcome);
      }
      return true;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      messages.close();
      return false;
    }
  }

  private static Serializable outcome(Command command, Workspace workspace) {
    RUNNING.acquireUninterruptibly();
    try {
      return workspace.run(command);
    } catch (EngineException e) {
      return e;
    } finally {
      RUNNING.release();
    }
  }

  private static Call newCall() {
    return new Call(Clock.systemUTC(), UNLIMITED, Progress.UNHEARD);
  }
}
