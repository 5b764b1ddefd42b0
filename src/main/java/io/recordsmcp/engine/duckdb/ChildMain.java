package io.recordsmcp.engine.duckdb;

import static java.util.Objects.requireNonNullElse;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** The process behind a {@link ChildDatabase}. It ends when its standard input does. */
public final class ChildMain {
  /** The exit status when too little memory is left even to say so. */
  static final int OUT_OF_MEMORY = 3;

  private static final int BUFFER_BYTES = 64 << 10;

  /** Lets the statement that broke the database be answered before those that it broke. */
  private static final Duration AFTER_THE_CAUSE = Duration.ofMillis(250);

  private final EmbeddedDatabase database;
  private final OutputStream replies;

  /** A thread for each running statement, so that none waits for another's end. */
  private final Executor runners =
      new ThreadPoolExecutor(0, Integer.MAX_VALUE, 5, TimeUnit.SECONDS, new SynchronousQueue<>());

  private final Map<Integer, Line> lines = new HashMap<>();

  /** A workspace, and the end of the last work that it was given. */
  private record Line(EmbeddedWorkspace workspace, CompletableFuture<?> last) {}

  private ChildMain(EmbeddedDatabase database, OutputStream replies) {
    this.database = database;
    this.replies = replies;
  }

  /** The arguments are the database's settings. */
  public static void main(String[] arguments) throws IOException, SQLException {
    OutputStream replies =
        new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), BUFFER_BYTES);
    System.setOut(System.err);
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> halt(failure));
    EmbeddedDatabase.Settings settings =
        new EmbeddedDatabase.Settings(
            ZoneId.of(arguments[0]), Integer.parseInt(arguments[1]), arguments[2], arguments[3]);
    ChildMain child = new ChildMain(start(settings), replies);
    try (DataInputStream requests =
        new DataInputStream(
            new BufferedInputStream(new FileInputStream(FileDescriptor.in), BUFFER_BYTES))) {
      Frame.empty(Frame.READY).writeTo(replies);
      while (true) {
        child.accept(Frame.read(requests));
      }
    } catch (IOException serverHasEnded) {
      if (!settings.spill().isEmpty()) {
        delete(Path.of(settings.spill()));
      }
      Runtime.getRuntime().halt(0);
    }
  }

  /** Deletes a folder of files, as far as it can. */
  static void delete(Path folder) {
    Stream.ofNullable(folder.toFile().listFiles()).flatMap(Stream::of).forEach(File::delete);
    folder.toFile().delete();
  }

  /** The driver may unpack its library, which a kill would leave behind. */
  private static EmbeddedDatabase start(EmbeddedDatabase.Settings settings) throws SQLException {
    Path unpack = Path.of(System.getProperty("java.io.tmpdir"));
    unpack.toFile().mkdir();
    try {
      return new EmbeddedDatabase(settings);
    } finally {
      delete(unpack);
    }
  }

  private void accept(Frame frame) {
    Line line = lines.remove(frame.workspace());
    if (frame.content().hasRemaining()) {
      Line open =
          line != null
              ? line
              : new Line(new EmbeddedWorkspace(database), CompletableFuture.completedFuture(true));
      lines.put(
          frame.workspace(),
          new Line(open.workspace(), after(open, () -> answer(frame, open.workspace()))));
    } else if (line != null) {
      line.workspace().interrupt();
      var unused = after(line, line.workspace()::close);
    }
  }

  private CompletableFuture<?> after(Line line, Runnable work) {
    return line.last()
        .thenRunAsync(work, runners)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                halt(requireNonNullElse(failure.getCause(), failure));
              }
            });
  }

  private void answer(Frame frame, EmbeddedWorkspace workspace) {
    ByteBuffer reply;
    try {
      int bytes = frame.content().remaining();
      Decoder.Request request = new Decoder(frame.content()).request();
      database.limitSpilling(request.spillBytes());
      reply = Encoder.reply(workspace.run(request.commands(), bytes));
    } catch (EngineException e) {
      if (e.kind() == EngineException.Kind.REPLACED) {
        LockSupport.parkNanos(AFTER_THE_CAUSE.toNanos());
      }
      reply = Encoder.reply(e);
    } catch (OutOfMemoryError e) {
      reply =
          Encoder.reply(
              new EngineException(
                  EngineException.Kind.OUT_OF_MEMORY, "The rows do not fit the Java heap"));
    }
    try {
      new Frame(frame.workspace(), reply).writeTo(replies);
    } catch (IOException serverHasEnded) {
      workspace.close();
    }
  }

  @SuppressWarnings("SystemOut") // The server's log is this process's standard error.
  private static void halt(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      Runtime.getRuntime().halt(OUT_OF_MEMORY);
    }
    System.err.println("The engine's process failed: " + failure);
    Runtime.getRuntime().halt(1);
  }
}
