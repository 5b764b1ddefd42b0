package io.recordsmcp.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Manifests are JSON objects, whose last member is a checksum of the others. */
final class Manifests {
  /** A later release may add members to a format, but a missing one is damage. */
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
          .build();

  private static final String CHECKSUM = "checksum";

  /** Every statement over a stored table reads its manifest, which seldom changes. */
  private static final Cache<List<Object>, Optional<?>> PARSED =
      Caffeine.newBuilder()
          .maximumWeight(1_000_000)
          .<List<Object>, Optional<?>>weigher((key, manifest) -> key.get(0).toString().length())
          .executor(Runnable::run)
          .build();

  private Manifests() {}

  static String print(Object content) {
    ObjectNode members = MAPPER.valueToTree(content);
    return members.put(CHECKSUM, Store.key(members.toString())).toPrettyString();
  }

  static <T> Optional<T> parse(String text, Class<T> type) {
    return PARSED.get(List.of(text, type), key -> parseAnew(text, type)).map(type::cast);
  }

  private static <T> Optional<T> parseAnew(String text, Class<T> type) {
    if (!(Json.tryParse(text) instanceof ObjectNode members)) {
      return Optional.empty();
    }
    String checksum = Json.text(members.path(CHECKSUM));
    try {
      return checksum.equals(Store.key(members.without(CHECKSUM).toString()))
          ? Optional.of(MAPPER.treeToValue(members, type))
          : Optional.empty();
    } catch (JacksonException ofAnotherType) {
      return Optional.empty();
    }
  }
}
