package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The two kinds of request that reading needs: a search, and a list of related resources. */
final class AdobeClient {
  static final int LARGEST_PAGE = 100;

  /** How many requests one reader has under way at once. */
  static final int MOST_PARALLEL_REQUESTS = 12;

  private static final int ASKS_FOR_AN_EMPTY_PAGE = 4;

  /** Some hits of a search, and how many it has in all if the reply says. */
  record Hits(List<Resource> resources, OptionalLong total) {}

  private final Upstream upstream;
  private final Map<String, String> headers;

  AdobeClient(Upstream upstream, Map<String, String> headers) {
    this.upstream = upstream;
    this.headers = headers;
  }

  long mostRequestsIn(Duration time) {
    return upstream.mostRequestsIn(time);
  }

  Optional<String> slowdown() {
    return upstream.slowdown();
  }

  /** With {@code expectsHits}, an empty page that the total belies is a passing fault. */
  Hits search(
      String type,
      JsonNode query,
      JsonNode sort,
      long from,
      int size,
      boolean expectsHits,
      Call call) {
    ObjectNode data =
        Json.object()
            .put("from", from)
            .put("size", size)
            .set("resource_types", Json.array(List.of(type)))
            .set("query", query);
    if (!sort.isEmpty()) {
      data.set("sort", sort);
    }
    Request request =
        Request.post("/search", Json.object().set("data", data))
            .withHeaders(headers)
            .withHeaders(Map.of("Content-Type", "application/vnd.api+json"));
    JsonNode reply =
        upstream.send(
            request,
            body ->
                holdsResources(body)
                    && !(expectsHits
                        && body.path("data").isEmpty()
                        && totalHits(body).orElse(0) > from),
            call);
    return new Hits(resources(reply), totalHits(reply));
  }

  /**
   * All that a resource lists under a relationship; empty if Reactor does not find the resource.
   */
  Optional<List<Resource>> related(String type, String id, String relationship, Call call) {
    try {
      return Optional.of(list("/%s/%s/%s".formatted(type, Request.encode(id), relationship), call));
    } catch (RecordsException e) {
      if (e.code() != NOT_FOUND) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** How many resources one lists under a relationship; 0 if the reply does not say. */
  long countRelated(String type, String id, String relationship, Call call) {
    return Json.wholeNumber(
            listPage("/%s/%s/%s".formatted(type, Request.encode(id), relationship), 1, 1, call)
                .at("/meta/pagination/total_count"))
        .orElse(0);
  }

  /** An error that names the source, as those of its requests do. */
  RecordsException failure(ErrorCode code, String reason) {
    return new RecordsException(code, upstream.endpoint().source() + ": " + reason);
  }

  private List<Resource> list(String path, Call call) {
    Map<String, Resource> byId = new LinkedHashMap<>();
    Set<Long> totals = new HashSet<>();
    for (int number = 1, asked = 1; ; ) {
      JsonNode reply = listPage(path, LARGEST_PAGE, number, call);
      int known = byId.size();
      resources(reply).forEach(resource -> byId.put(resource.id(), resource));
      JsonNode paging = reply.path("meta").path("pagination");
      Json.wholeNumber(paging.path("total_count")).ifPresent(totals::add);
      boolean counted = totals.equals(Set.of((long) byId.size()));
      if (counted && !paging.hasNonNull("next_page")) {
        return List.copyOf(byId.values());
      }
      if (byId.size() > known) {
        number++;
        asked = 1;
        continue;
      }
      // A total that was not reached may be wrong, or this page may have failed. A list that ends
      // within a page is whole.
      boolean isShort = totals.stream().anyMatch(total -> total > byId.size());
      if (totals.size() <= 1
          && reply.path("data").isEmpty()
          && (!isShort
              || (asked == ASKS_FOR_AN_EMPTY_PAGE
                  && (byId.isEmpty() || byId.size() % LARGEST_PAGE != 0)))) {
        return List.copyOf(byId.values());
      }
      if (asked++ == ASKS_FOR_AN_EMPTY_PAGE) {
        throw failure(
            DATA_CHANGED, "Adobe's pages of %s do not add up. Ask again.".formatted(path));
      }
    }
  }

  private JsonNode listPage(String path, int size, int number, Call call) {
    return upstream.send(
        Request.get(path + "?page%5Bsize%5D=" + size + "&page%5Bnumber%5D=" + number)
            .withHeaders(headers),
        AdobeClient::holdsResources,
        call);
  }

  private static boolean holdsResources(JsonNode body) {
    return body.path("data").isArray()
        && resources(body).stream().noneMatch(resource -> resource.id().isEmpty());
  }

  private static List<Resource> resources(JsonNode body) {
    return body.path("data").valueStream().map(Resource::new).toList();
  }

  private static OptionalLong totalHits(JsonNode body) {
    return Json.wholeNumber(body.path("meta").path("total_hits"));
  }
}
