package io.recordsmcp.mcp;

import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_REQUEST;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.PARSE_ERROR;

import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.recordsmcp.text.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** What a stdio line or an HTTP body turned out to be. Reading one never throws. */
public sealed interface IncomingMessage {
  /** The most that one message may hold, on every transport. */
  int MAX_BYTES = 1 << 20;

  /** A request or a notification. */
  record Message(JSONRPCMessage message) implements IncomingMessage {}

  /** A response. This server asks clients nothing, so it has no use for one. */
  record Unasked() implements IncomingMessage {}

  record Malformed(JsonNode id, int code, String reason) implements IncomingMessage {
    public static Malformed tooLarge(JsonNode id) {
      return new Malformed(
          id, INVALID_REQUEST, "The message is larger than %d MB.".formatted(MAX_BYTES >> 20));
    }

    /** Built by hand, because the SDK's response cannot have the null id that JSON-RPC asks for. */
    public String reply() {
      ObjectNode reply = Json.object().put("jsonrpc", "2.0").set("id", id);
      reply.putObject("error").put("code", code).put("message", reason);
      return reply.toString();
    }
  }

  static IncomingMessage read(byte[] utf8) {
    try {
      JsonNode json = Json.MAPPER.readTree(utf8);
      return json.isMissingNode() ? notJson() : read(json);
    } catch (JacksonException | NumberFormatException e) {
      return notJson();
    }
  }

  private static IncomingMessage read(JsonNode json) {
    if (!json.isObject()) {
      return invalid(json, "Send one JSON-RPC object at a time; batches are not supported.");
    }
    if (!json.has("method") && (json.has("result") || json.has("error"))) {
      return new Unasked();
    }
    if (!Json.text(json.path("jsonrpc")).equals("2.0")) {
      return invalid(json, "\"jsonrpc\" must be \"2.0\".");
    }
    JsonNode method = json.path("method");
    if (!method.isString() || method.asString().isBlank()) {
      return invalid(json, "\"method\" must be a name.");
    }
    JsonNode params = json.path("params");
    if (!params.isObject() && !Json.isAbsent(params)) {
      return invalid(json, "\"params\" must be an object.");
    }
    if (!json.has("id")) {
      return new Message(new JSONRPCNotification(method.asString(), plain(params)));
    }
    return id(json)
        .<IncomingMessage>map(
            id -> new Message(new JSONRPCRequest(method.asString(), plain(id), plain(params))))
        .orElseGet(() -> invalid(json, "\"id\" must be a string or a 64-bit integer."));
  }

  private static Optional<JsonNode> id(JsonNode message) {
    return Optional.of(message.path("id")).filter(id -> id.isString() || id.isInt() || id.isLong());
  }

  private static @Nullable Object plain(JsonNode json) {
    return Json.isAbsent(json) ? null : Json.MAPPER.treeToValue(json, Object.class);
  }

  private static Malformed notJson() {
    return new Malformed(NullNode.getInstance(), PARSE_ERROR, "The message is not valid JSON.");
  }

  private static Malformed invalid(JsonNode message, String reason) {
    return new Malformed(id(message).orElse(NullNode.getInstance()), INVALID_REQUEST, reason);
  }
}
