package io.recordsmcp.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/**
 * One request to a vendor. Every request only reads, so it is safe to send again.
 *
 * @param path appended to the endpoint's base URL; build its variable parts with {@link #encode}
 */
public record Request(String method, String path, Map<String, String> headers, String body) {
  public Request {
    headers = Map.copyOf(headers);
  }

  public static Request get(String path) {
    return new Request("GET", path, Map.of(), "");
  }

  public static Request post(String path, JsonNode body) {
    return new Request(
        "POST", path, Map.of("Content-Type", "application/json; charset=utf-8"), body.toString());
  }

  public static Request postForm(String path, Map<String, String> form) {
    String body =
        form.entrySet().stream()
            .map(field -> encode(field.getKey()) + "=" + encode(field.getValue()))
            .collect(joining("&"));
    return new Request(
        "POST", path, Map.of("Content-Type", "application/x-www-form-urlencoded"), body);
  }

  /** Makes text one path segment or one query value, whatever it holds. */
  public static String encode(String text) {
    String encoded = URLEncoder.encode(text, UTF_8).replace("+", "%20");
    return encoded.matches("\\.{1,2}") ? encoded.replace(".", "%2E") : encoded;
  }

  public Request withHeaders(Map<String, String> more) {
    Map<String, String> all = new HashMap<>(headers);
    all.putAll(more);
    return new Request(method, path, all, body);
  }

  /** Leaves out the headers and body, which hold credentials. */
  @Override
  public String toString() {
    return method + " " + path;
  }
}
