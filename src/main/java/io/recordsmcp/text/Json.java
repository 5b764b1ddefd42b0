package io.recordsmcp.text;

import java.util.Collection;
import java.util.OptionalLong;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The one JSON mapper. It reads every number exactly, so no id or amount passes through a double.
 */
public final class Json {
  public static final JsonMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
          .build();

  private Json() {}

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static ArrayNode array() {
    return MAPPER.createArrayNode();
  }

  public static ArrayNode array(Collection<String> texts) {
    ArrayNode array = array();
    texts.forEach(array::add);
    return array;
  }

  /** Returns a missing node when the text is not one whole JSON value. */
  public static JsonNode tryParse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JacksonException | NumberFormatException notJson) {
      return MissingNode.getInstance();
    }
  }

  public static JsonNode tryParse(byte[] utf8) {
    try {
      return MAPPER.readTree(utf8);
    } catch (JacksonException | NumberFormatException notJson) {
      return MissingNode.getInstance();
    }
  }

  public static boolean isAbsent(JsonNode node) {
    return node.isNull() || node.isMissingNode();
  }

  /** A scalar's text; empty for null, a missing node, an array or an object. */
  public static String text(JsonNode node) {
    return node.isValueNode() && !node.isNull() ? node.asString() : "";
  }

  /** The first of these members that is there and not null. */
  public static JsonNode firstOf(JsonNode node, String... names) {
    for (String name : names) {
      if (node.hasNonNull(name)) {
        return node.path(name);
      }
    }
    return MissingNode.getInstance();
  }

  /** A whole number, whether it is written as a number or as digits in a string. */
  public static OptionalLong wholeNumber(JsonNode node) {
    if (node.isLong() || node.isInt()) {
      return OptionalLong.of(node.longValue());
    }
    try {
      String text = text(node);
      return text.isEmpty() ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(text));
    } catch (NumberFormatException notWhole) {
      return OptionalLong.empty();
    }
  }

  /** Whether this is absent, blank text, or an empty list or object. */
  public static boolean isBlank(JsonNode node) {
    return node.isContainer() ? node.isEmpty() : text(node).isBlank();
  }
}
