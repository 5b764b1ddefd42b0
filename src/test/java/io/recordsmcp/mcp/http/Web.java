package io.recordsmcp.mcp.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.mcp.Rpc;
import io.recordsmcp.text.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import tools.jackson.databind.JsonNode;

/** A plain HTTP client of a server on loopback, which sends the given headers every time. */
public record Web(String url, Map<String, String> headers) {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  public static Web at(String url) {
    return new Web(url, Map.of("Content-Type", "application/json"));
  }

  public Web with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Web(url, more);
  }

  public Web as(String token) {
    return with("Authorization", "Bearer " + token);
  }

  public HttpResponse<String> get(String path) {
    return send("GET", path, BodyPublishers.noBody()).join();
  }

  public HttpResponse<String> post(String path, String body) {
    return send("POST", path, BodyPublishers.ofString(body)).join();
  }

  public JsonNode rpc(String request) {
    return Json.MAPPER.readTree(post("/mcp", request).body());
  }

  /** The text of a tool's result. */
  public String call(String tool, String arguments) {
    return Rpc.text(rpc(Rpc.call(1, tool, arguments)));
  }

  public CompletableFuture<HttpResponse<String>> send(
      String method, String path, BodyPublisher body) {
    return CLIENT.sendAsync(request(method, path, body), BodyHandlers.ofString());
  }

  public Events openStream() throws IOException {
    return openStream("/sse");
  }

  public Events openStream(String path) throws IOException {
    HttpResponse<InputStream> response =
        CLIENT
            .sendAsync(request("GET", path, BodyPublishers.noBody()), BodyHandlers.ofInputStream())
            .join();
    if (response.statusCode() != 200) {
      throw new IOException("HTTP " + response.statusCode());
    }
    return new Events(this, response.body());
  }

  /** A POST on a bare socket, for any Host header, and for hanging up. */
  public Socket postOnSocket(String host, String body) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
    StringBuilder head = new StringBuilder("POST /mcp HTTP/1.1\r\nHost: " + host + "\r\n");
    headers.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
    head.append("Content-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n");
    socket.getOutputStream().write((head + body).getBytes(UTF_8));
    return socket;
  }

  private HttpRequest request(String method, String path, BodyPublisher body) {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
    headers.forEach(request::header);
    return request.method(method, body).build();
  }

  /** An open SSE stream. */
  public static final class Events implements AutoCloseable {
    private final Web web;
    private final InputStream body;
    private final BufferedReader lines;
    private final String endpoint;

    private Events(Web web, InputStream body) throws IOException {
      this.web = web;
      this.body = body;
      this.lines = new BufferedReader(new InputStreamReader(body, UTF_8));
      this.endpoint = next("data:");
    }

    public String endpoint() {
      return endpoint;
    }

    public int send(String message) {
      return web.post(endpoint, message).statusCode();
    }

    public JsonNode nextMessage() throws IOException {
      return Json.MAPPER.readTree(next("data:"));
    }

    /** The rest of the next line that starts so; null once the stream has ended. */
    public String next(String start) throws IOException {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(start)) {
          return line.substring(start.length()).strip();
        }
      }
      return null;
    }

    @Override
    public void close() throws IOException {
      body.close();
    }
  }
}
