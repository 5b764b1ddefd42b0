package io.recordsmcp.mcp;

import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.INVALID_REQUEST;
import static io.modelcontextprotocol.spec.McpSchema.ErrorCodes.PARSE_ERROR;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonValue;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.CoercionAction;
import tools.jackson.databind.cfg.CoercionInputShape;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.type.LogicalType;

/** What a stdio line or an HTTP body turned out to be. Reading one never throws. */
public sealed interface IncomingMessage {
  /** The most that one message may hold, on every transport. */
  int MAX_BYTES = 1 << 20;

  int MAX_BATCH = 100;

  /** Reads envelopes. The usual mapper would take 2.0 for "2.0", and 5 for a method's name. */
  McpJsonMapper STRICT_JSON =
      new JacksonMcpJsonMapper(
          Json.MAPPER
              .rebuild()
              .withCoercionConfig(
                  LogicalType.Textual,
                  text ->
                      text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                          .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                          .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
              .build());

  /** A request or a notification. */
  record Message(JSONRPCMessage message) implements IncomingMessage {}

  /** A response. This server asks clients nothing, so it has no use for one. */
  record Unasked() implements IncomingMessage {}

  record Batch(List<IncomingMessage> members) implements IncomingMessage {
    public static Malformed notInRevision() {
      return Malformed.invalid(
          "Send one JSON-RPC object at a time: batches need revision 2025-03-26.");
    }
  }

  /**
   * It is also its own reply, which the SDK's response cannot be: that needs an id.
   *
   * @param id missing if none could be read. No revision's schema allows JSON-RPC's null there
   */
  record Malformed(JsonNode id, JSONRPCError error) implements IncomingMessage, JSONRPCMessage {
    private Malformed(JsonNode id, int code, String reason) {
      this(id, new JSONRPCError(code, reason));
    }

    public static Malformed invalid(String reason) {
      return new Malformed(MissingNode.getInstance(), INVALID_REQUEST, reason);
    }

    public static Malformed notJson() {
      return new Malformed(
          MissingNode.getInstance(), PARSE_ERROR, "The message is not valid JSON in UTF-8.");
    }

    public static Malformed tooLarge(JsonNode id) {
      return new Malformed(
          id, INVALID_REQUEST, "The message is larger than %d MB.".formatted(MAX_BYTES >> 20));
    }

    @Override
    public String jsonrpc() {
      return McpSchema.JSONRPC_VERSION;
    }

    @JsonValue
    ObjectNode reply() {
      ObjectNode reply = Json.object().put("jsonrpc", jsonrpc());
      if (!id.isMissingNode()) {
        reply.set("id", id);
      }
      return reply.set("error", Json.MAPPER.valueToTree(error));
    }
  }

  /** Empty unless the bytes are UTF-8. Windows programs put a byte order mark first. */
  static Optional<String> decode(byte[] utf8) {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(utf8)).toString();
      return Optional.of(text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  static boolean isBatch(String text) {
    return text.stripLeading().startsWith("[");
  }

  static IncomingMessage read(String text) {
    return isBatch(text) ? readBatch(Json.tryParse(text)) : readOne(text);
  }

  /** Whether it is a request or a notification, and right in what the SDK does not check. */
  static boolean isWellFormed(JSONRPCMessage message) {
    if (message instanceof JSONRPCRequest request) {
      return isWellFormed(request.jsonrpc(), request.method(), request.params());
    }
    return message instanceof JSONRPCNotification notice
        && isWellFormed(notice.jsonrpc(), notice.method(), notice.params());
  }

  private static boolean isWellFormed(String version, String method, @Nullable Object params) {
    return version.equals(McpSchema.JSONRPC_VERSION)
        && !method.isBlank()
        && (params == null || params instanceof Map);
  }

  private static IncomingMessage readOne(String text) {
    try {
      JSONRPCMessage message = McpSchema.deserializeJsonRpcMessage(STRICT_JSON, text);
      return isWellFormed(message) ? new Message(message) : explain(Json.tryParse(text));
    } catch (IOException | RuntimeException unreadable) {
      return explain(Json.tryParse(text));
    }
  }

  private static IncomingMessage explain(JsonNode json) {
    if (json.isMissingNode()) {
      return Malformed.notJson();
    }
    if (!json.has("method") && (json.has("result") || json.has("error"))) {
      return new Unasked();
    }
    JsonNode id = json.path("id");
    return new Malformed(
        (id.isString() || id.isInt() || id.isLong()) ? id : MissingNode.getInstance(),
        INVALID_REQUEST,
        "Send \"jsonrpc\": \"2.0\" and a \"method\". Any \"params\" must be an object, and any"
            + " \"id\" a string or a 64-bit integer.");
  }

  private static IncomingMessage readBatch(JsonNode array) {
    if (array.isMissingNode()) {
      return Malformed.notJson();
    }
    return array.isEmpty() || array.size() > MAX_BATCH
        ? Malformed.invalid("A batch holds 1 to " + MAX_BATCH + " messages.")
        : new Batch(array.valueStream().map(member -> readOne(member.toString())).toList());
  }
}
