package io.recordsmcp.source.caoliao;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the numeric ids that a code list leaves out, at one request for each code. An id never
 * changes.
 */
final class CodeIds {
  private static final int AT_ONCE = 8;

  /**
   * Only an excerpt of getContent's page was seen, and a client that names the code this first way.
   */
  private static final List<String> PARAMETERS = List.of("qrcode", "coding");

  private final CaoliaoClient api;
  private final Cache<String, Long> byCoding = Caffeine.newBuilder().maximumSize(200_000).build();
  private volatile String parameter = PARAMETERS.get(0);

  CodeIds(CaoliaoClient api) {
    this.api = api;
  }

  /**
   * Whether Caoliao gives this code's id, and it is one of those that records know it by, if any.
   */
  boolean resolves(JsonNode code, Set<Long> idsInRecords, Call call) {
    for (String name : PARAMETERS) {
      OptionalLong id =
          RecordsException.unlessRefused(
                  () -> api.codeId(name, Json.text(code.path("coding")), call))
              .orElse(OptionalLong.empty());
      if (id.isPresent()) {
        parameter = name;
        return idsInRecords.isEmpty() || idsInRecords.contains(id.getAsLong());
      }
    }
    return false;
  }

  /** The codes with their ids. What a call found before it ran out of time is kept for the next. */
  List<JsonNode> addTo(List<JsonNode> codes, Call call) {
    return Workers.map(
        codes,
        AT_ONCE,
        call,
        code -> {
          String coding = Json.text(code.path("coding"));
          if (byCoding.getIfPresent(coding) == null) {
            api.codeId(parameter, coding, call).ifPresent(id -> byCoding.put(coding, id));
          }
          return ((ObjectNode) code).put("id", byCoding.getIfPresent(coding));
        });
  }
}
