package io.recordsmcp.mcp;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;

/** JSON-RPC as text, for tests that need to say what no SDK client would. */
public final class Rpc {
  public static final String MODERN_META =
      """
      "_meta":{"io.modelcontextprotocol/protocolVersion":"2026-07-28",\
      "io.modelcontextprotocol/clientCapabilities":{}}\
      """;

  private Rpc() {}

  public static String request(Object id, String method, String params) {
    return "{\"jsonrpc\":\"2.0\",\"id\":%s,\"method\":\"%s\",\"params\":{%s}}"
        .formatted(Json.MAPPER.writeValueAsString(id), method, params);
  }

  public static String call(Object id, String tool, String arguments) {
    return request(id, "tools/call", "\"name\":\"%s\",\"arguments\":%s".formatted(tool, arguments));
  }

  public static String callWithProgress(Object id, String tool) {
    return request(
        id, "tools/call", "\"name\":\"%s\",\"_meta\":{\"progressToken\":\"p\"}".formatted(tool));
  }

  public static String cancel(Object id) {
    return "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/cancelled\",\"params\":{\"requestId\":%s}}"
        .formatted(Json.MAPPER.writeValueAsString(id));
  }

  public static String text(JsonNode reply) {
    return reply.at("/result/content/0/text").asString();
  }

  public static int errorCode(JsonNode reply) {
    return reply.at("/error/code").asInt(0);
  }
}
