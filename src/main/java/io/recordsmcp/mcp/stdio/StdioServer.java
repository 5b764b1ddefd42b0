package io.recordsmcp.mcp.stdio;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.modelcontextprotocol.spec.McpSchema.InitializeRequest;
import io.modelcontextprotocol.spec.McpSchema.InitializeResult;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.ListToolsResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.mcp.Connection;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/**
 * MCP as lines of JSON. The SDK's own stdio transport ends at a blank or broken line, ignores
 * cancellation and drops the replies in flight when its input closes; this one does none of that.
 */
public final class StdioServer {
  /** Each unanswered call holds a thread. Past this many, further lines wait in the pipe. */
  private static final int MOST_IN_FLIGHT = 256;

  private static final Duration GRACE = Duration.ofSeconds(2);

  private final Dispatcher dispatcher;
  private final Duration longestCall;

  public StdioServer(RecordsService service, String version, Function<Progress, Call> calls) {
    this.dispatcher = new Dispatcher(service, version, calls);
    this.longestCall = calls.apply(Progress.UNHEARD).timeLimit().plus(GRACE);
  }

  /**
   * Has Jackson study the handshake's types, which takes a good part of the start-up. Call this on
   * another thread while the configuration is read.
   */
  public static void preload() {
    Json.MAPPER.readerFor(InitializeRequest.class);
    List.of(JSONRPCResponse.class, InitializeResult.class, ListToolsResult.class, Tool.class)
        .forEach(Json.MAPPER::writerFor);
  }

  /** Returns when the input has ended and every request in it has been answered. */
  public void serve(InputStream in, OutputStream out) {
    new Session(out).serve(new LineReader(in));
  }

  private final class Session {
    private final OutputStream out;
    private final Connection connection;

    Session(OutputStream out) {
      this.out = out;
      this.connection =
          new Connection(
              dispatcher, Caller.LOCAL, message -> send(Json.MAPPER.writeValueAsString(message)));
    }

    void serve(LineReader lines) {
      try {
        for (Optional<IncomingMessage> line = lines.next(); line.isPresent(); line = lines.next()) {
          receive(line.get());
          connection.awaitAtMost(MOST_IN_FLIGHT, longestCall);
        }
        connection.awaitAtMost(0, longestCall);
      } catch (IOException e) {
        LoggerFactory.getLogger(StdioServer.class).warn("Cannot read stdin: {}", e.getMessage());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        connection.close();
      }
    }

    private void receive(IncomingMessage line) {
      if (line instanceof IncomingMessage.Message valid) {
        connection.receive(valid.message());
      } else if (line instanceof IncomingMessage.Malformed malformed) {
        send(malformed.reply());
      }
    }

    private void send(String json) {
      byte[] line = (json + "\n").getBytes(UTF_8);
      try {
        synchronized (this) {
          out.write(line);
          out.flush();
        }
        if (out instanceof PrintStream quiet && quiet.checkError()) {
          connection.close();
        }
      } catch (IOException clientGone) {
        connection.close();
      }
    }
  }
}
