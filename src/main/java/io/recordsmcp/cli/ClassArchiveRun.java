package io.recordsmcp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;

/**
 * A short stdio session, so that the JVM can archive the classes that a real one loads. It reads
 * the demo, and a stand-in on loopback that refuses everything; never the user's configuration.
 */
public final class ClassArchiveRun {
  private static final String CONFIGURATION =
      """
      sources:
        demo: {type: demo}
        remote: {type: feishu-apaas, base_url: "http://127.0.0.1:%d", app_id: none, app_secret: none, namespace: none, objects: [none]}
      """;

  private static final String SESSION =
      """
      {"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"class-archive","version":"1"}}}
      {"jsonrpc":"2.0","method":"notifications/initialized"}
      {"jsonrpc":"2.0","id":2,"method":"tools/list"}
      {"jsonrpc":"2.0","id":3,"method":"tools/call","params":{"name":"get-schema","arguments":{"object":"demo.equipment"}}}
      {"jsonrpc":"2.0","id":4,"method":"tools/call","params":{"name":"search","arguments":{"query":"oil","limit":1,"format":"json-ld"}}}
      {"jsonrpc":"2.0","id":5,"method":"tools/call","params":{"name":"query","arguments":{"sql":"SELECT site, avg(price) FROM demo.equipment WHERE installed_on < now() GROUP BY 1"}}}
      """;

  private ClassArchiveRun() {}

  public static void main(String[] arguments) throws IOException {
    HttpServer standIn =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    standIn.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(403, 0);
          exchange.getResponseBody().write("{}".getBytes(UTF_8));
          exchange.close();
        });
    standIn.start();
    Path file = Files.createTempFile("records-mcp", ".yaml");
    int status;
    try (PrintStream unheard = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8)) {
      Files.writeString(file, CONFIGURATION.formatted(standIn.getAddress().getPort()));
      Terminal terminal =
          new Terminal(
              new ByteArrayInputStream(SESSION.getBytes(UTF_8)),
              unheard,
              unheard,
              Map.of("XDG_CACHE_HOME", file.toString()), // No store can be made under a file.
              ZoneId.systemDefault(),
              false);
      status = Main.run(List.of("--config", file.toString()), terminal);
    } finally {
      Files.delete(file);
      standIn.stop(0);
    }
    System.exit(status);
  }
}
