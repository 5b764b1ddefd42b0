package io.recordsmcp.engine.duckdb;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serialized objects over a socket that only this user's processes can open. */
final class MessageChannel implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MessageChannel.class);

  private final SocketChannel socket;
  private final ByteChannel unlocked;
  private final ObjectOutputStream out;
  private @Nullable ObjectInputStream in;

  MessageChannel(SocketChannel socket) throws IOException {
    this.socket = socket;
    this.unlocked = new Unlocked(socket);
    this.out = new ObjectOutputStream(new BufferedOutputStream(Channels.newOutputStream(unlocked)));
  }

  void send(Serializable message) throws IOException {
    out.writeObject(message);
    out.reset();
    out.flush();
  }

  Object receive() throws IOException {
    if (in == null) {
      in = new ObjectInputStream(new BufferedInputStream(Channels.newInputStream(unlocked)));
    }
    try {
      return in.readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("The engine's socket was already broken", e);
    }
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
