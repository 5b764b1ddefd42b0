package io.recordsmcp.engine.duckdb;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/**
 * One message between the server and the engine's process, over that process's standard input and
 * output. Each request gets one reply, in order within its workspace.
 *
 * @param content from the server, commands, or nothing to close the workspace; from the process,
 *     the outcome of the last command, or of the first that failed
 */
record Frame(int workspace, ByteBuffer content) {
  /** The process sends a frame for no workspace when it is ready. */
  static final int READY = 0;

  /** No UTF-8 text holds it, so whatever a library prints between two frames is passed over. */
  private static final byte MARK = (byte) 0xF7;

  private static final int HEADER_BYTES = 9;

  /** A frame that the heap cannot hold comes back as one byte, which reads as no command. */
  static Frame read(DataInputStream in) throws IOException {
    byte first;
    do {
      first = in.readByte();
    } while (first != MARK);
    int workspace = in.readInt();
    int length = in.readInt();
    byte[] content;
    try {
      content = new byte[length];
    } catch (OutOfMemoryError e) {
      in.skipNBytes(length);
      return new Frame(workspace, ByteBuffer.allocate(1));
    }
    in.readFully(content);
    return new Frame(workspace, ByteBuffer.wrap(content));
  }

  static Frame empty(int workspace) {
    return new Frame(workspace, ByteBuffer.allocate(0));
  }

  /** The stream is buffered, and shared by all workspaces. */
  void writeTo(OutputStream out) throws IOException {
    byte[] header =
        ByteBuffer.allocate(HEADER_BYTES)
            .put(MARK)
            .putInt(workspace)
            .putInt(content.limit())
            .array();
    synchronized (out) {
      out.write(header);
      out.write(content.array(), content.arrayOffset(), content.limit());
      out.flush();
    }
  }
}
