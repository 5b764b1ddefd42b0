package io.recordsmcp.engine.duckdb;

import static io.recordsmcp.engine.duckdb.ValueCodec.readAll;
import static io.recordsmcp.engine.duckdb.ValueCodec.readText;
import static io.recordsmcp.engine.duckdb.ValueCodec.writeAll;
import static io.recordsmcp.engine.duckdb.ValueCodec.writeText;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.text.Json;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Commands and their outcomes, over a socket that only this user's processes can open. */
final class MessageChannel implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MessageChannel.class);
  private static final int BUFFER_BYTES = 32 << 10;

  private final SocketChannel socket;
  private final DataOutputStream out;
  private final DataInputStream in;

  MessageChannel(SocketChannel socket) {
    ByteChannel unlocked = new Unlocked(socket);
    this.socket = socket;
    this.out =
        new DataOutputStream(
            new BufferedOutputStream(Channels.newOutputStream(unlocked), BUFFER_BYTES));
    this.in =
        new DataInputStream(
            new BufferedInputStream(Channels.newInputStream(unlocked), BUFFER_BYTES));
  }

  void send(Command command) throws IOException {
    if (command instanceof Command.Execute execute) {
      begin('E', execute.sql());
    } else if (command instanceof Command.Bind bind) {
      begin('B', bind.sql());
    } else if (command instanceof Command.Select select) {
      begin('S', select.sql());
      writeAll(out, select.parameters(), ValueCodec::writeText);
    } else if (command instanceof Command.Append append) {
      begin('A', append.table());
      writeAll(out, append.types(), (to, type) -> writeText(to, type.toJson().toString()));
      writeAll(out, append.rows(), ValueCodec::writeRow);
    }
    out.flush();
  }

  Command receiveCommand() throws IOException {
    byte kind = in.readByte();
    String text = readText(in);
    return switch (kind) {
      case 'E' -> new Command.Execute(text);
      case 'B' -> new Command.Bind(text);
      case 'S' -> new Command.Select(text, readAll(in, ValueCodec::readText));
      case 'A' ->
          new Command.Append(
              text,
              readAll(in, from -> DataType.fromJson(Json.tryParse(readText(from)))),
              readAll(in, ValueCodec::readRow));
      default -> throw new IOException("Not a command");
    };
  }

  synchronized void send(ResultTable result) throws IOException {
    out.writeBoolean(true);
    writeAll(
        out,
        result.columns(),
        (to, column) -> {
          writeText(to, column.name());
          writeText(to, column.type());
        });
    writeAll(out, result.rows(), ValueCodec::writeRow);
    out.writeBoolean(result.whole());
    out.flush();
  }

  synchronized void send(EngineException refusal) throws IOException {
    out.writeBoolean(false);
    writeText(out, refusal.kind().name());
    writeText(out, String.valueOf(refusal.getMessage()));
    out.flush();
  }

  /** Throws the EngineException if one was sent. */
  ResultTable receiveResult() throws IOException {
    if (!in.readBoolean()) {
      throw new EngineException(EngineException.Kind.valueOf(readText(in)), readText(in));
    }
    return new ResultTable(
        readAll(in, from -> new ResultTable.Column(readText(from), readText(from))),
        readAll(in, ValueCodec::readRow),
        in.readBoolean());
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("The engine's socket was already broken", e);
    }
  }

  private void begin(char kind, String text) throws IOException {
    out.write(kind);
    writeText(out, text);
  }

  /**
   * On Java 17, streams over a SocketChannel itself share a lock: a waiting read would block every
   * write.
   */
  private record Unlocked(SocketChannel socket) implements ByteChannel {
    @Override
    public int read(ByteBuffer target) throws IOException {
      return socket.read(target);
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
      return socket.write(source);
    }

    @Override
    public boolean isOpen() {
      return socket.isOpen();
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
