package io.recordsmcp.mcp.stdio;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.modelcontextprotocol.spec.McpSchema.InitializeRequest;
import io.modelcontextprotocol.spec.McpSchema.InitializeResult;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.ListToolsResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.recordsmcp.access.Caller;
import io.recordsmcp.mcp.Connection;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * MCP as lines of JSON. The SDK's own stdio transport ends at a blank or broken line, ignores
 * cancellation and drops the replies in flight when its input closes; this one does none of that.
 */
public final class StdioServer {
  /** Past this many unanswered lines, further ones wait in the pipe. */
  private static final int MOST_IN_FLIGHT = 256;

  private static final Duration GRACE = Duration.ofSeconds(2);
  private static final Duration PROBE_EVERY = Duration.ofMillis(500);

  /** How every line begins, unless it is a batch. */
  private static final String OPENING = "{\"jsonrpc\":\"2.0\",";

  private final Dispatcher dispatcher;
  private final Duration longestCall;

  public StdioServer(Dispatcher dispatcher, Duration callTime) {
    this.dispatcher = dispatcher;
    this.longestCall = callTime.plus(GRACE);
  }

  /**
   * Has Jackson study the handshake's types, which takes a good part of the start-up. Call this on
   * another thread while the configuration is read.
   */
  public static void preload() {
    IncomingMessage.read(OPENING + "\"id\":0,\"method\":\"ping\"}");
    Json.MAPPER.readerFor(InitializeRequest.class);
    List.of(JSONRPCResponse.class, InitializeResult.class, ListToolsResult.class, Tool.class)
        .forEach(Json.MAPPER::writerFor);
  }

  /**
   * Returns when the input has ended and every request in it has been answered, or the client is
   * gone.
   */
  public void serve(InputStream in, OutputStream out) {
    new Session(out).serve(new LineReader(in));
  }

  private final class Session {
    private final OutputStream out;
    private final Connection connection;
    private boolean sawBatch;
    private int writtenAhead;

    Session(OutputStream out) {
      this.out = out;
      this.connection =
          new Connection(
              dispatcher, Caller.LOCAL, message -> send(Json.MAPPER.writeValueAsString(message)));
    }

    void serve(LineReader lines) {
      try {
        for (Optional<IncomingMessage> line = lines.next(); line.isPresent(); line = lines.next()) {
          sawBatch |= line.get() instanceof IncomingMessage.Batch;
          connection.receive(line.get());
          connection.awaitAtMost(MOST_IN_FLIGHT, longestCall);
        }
        awaitLastReplies();
      } catch (IOException e) {
        LoggerFactory.getLogger(StdioServer.class).warn("Cannot read stdin: {}", e.getMessage());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        connection.close();
      }
    }

    private void awaitLastReplies() throws InterruptedException {
      for (long left = longestCall.dividedBy(PROBE_EVERY);
          left > 0 && !connection.awaitAtMost(0, PROBE_EVERY);
          left--) {
        probe();
      }
    }

    /**
     * A client that died and one that only closed our input look the same until something is
     * written. So the next line is begun early, a byte at a time, and then drawn out with spaces.
     */
    private synchronized void probe() {
      if (connection.owesReply()) {
        write(
            sawBatch || writtenAhead == OPENING.length()
                ? " "
                : String.valueOf(OPENING.charAt(writtenAhead++)));
      }
    }

    private synchronized void send(String json) {
      write(json.substring(writtenAhead) + "\n");
      writtenAhead = 0;
    }

    private void write(String text) {
      try {
        out.write(text.getBytes(UTF_8));
        out.flush();
        if (out instanceof PrintStream quiet && quiet.checkError()) {
          connection.close();
        }
      } catch (IOException clientGone) {
        connection.close();
      }
    }
  }
}
