package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Fetches pages of searches, and works around what Reactor may not allow. */
final class PageFetcher {
  /**
   * Reactor behaves like Elasticsearch, which by default neither pages nor counts past this. Hits
   * beyond it are read from the other end.
   */
  static final int DEEPEST = 10_000;

  private static final int SMALLEST_PAGE = 12;

  /** What to look for, and in which order. */
  record Search(String type, JsonNode query, SortOrder order) {}

  private final AdobeClient api;
  private final Set<VendorFeature> avoided;

  PageFetcher(AdobeClient api, Set<VendorFeature> avoided) {
    this.api = api;
    this.avoided = avoided;
  }

  /** What a plain page and a sorted one show that no proof does. */
  List<String> differences(AdobeObject object, Call call) {
    JsonNode everything =
        AdobeFeatures.filter(object, List.of(), Optional.empty(), avoided).each().get(0);
    AdobeClient.Hits page =
        api.search(
            object.type().apiName(),
            everything,
            Json.array(),
            0,
            AdobeClient.LARGEST_PAGE,
            false,
            call);
    List<String> differences = new ArrayList<>();
    if (uses(VendorFeature.TOTALS)
        && page.resources().size() < Math.min(AdobeClient.LARGEST_PAGE, page.total().orElse(0))) {
      differences.add(
          "pages hold fewer records than asked for, so a short page does not end a read.");
    }
    if (uses(AdobeFeatures.LIVE_HEADS) && !page.resources().stream().allMatch(object::holds)) {
      differences.add(
          "deleted items or saved revisions pass the filter for current ones, so they are left out"
              + " here.");
    }
    if (uses(AdobeFeatures.SORTING) && uses(AdobeFeatures.ID_TIES)) {
      featureFailedByIdOrder(new Search(object.type().apiName(), everything, SortOrder.USUAL), call)
          .map(feature -> "%s does not work, so %s.".formatted(feature.name(), feature.instead()))
          .ifPresent(differences::add);
    }
    return differences;
  }

  /** A scan asks for the order of ids only once it meets a long tie, so no proof tries it. */
  private Optional<VendorFeature> featureFailedByIdOrder(Search search, Call call) {
    try {
      OffsetPage page = fetch(search, 0, AdobeClient.LARGEST_PAGE, 0, true, call);
      return page.isSorted(search.order()::compare)
          ? Optional.empty()
          : Optional.of(AdobeFeatures.ID_TIES);
    } catch (FeatureFailedException e) {
      return Optional.of(e.feature());
    }
  }

  boolean uses(VendorFeature feature) {
    return !avoided.contains(feature);
  }

  AdobeFilter filter(AdobeObject object, ScanRequest request) {
    return AdobeFeatures.filter(object, request.conditions(), request.keywords(), avoided);
  }

  /** The search for a property's current resources of one type. */
  Search inProperty(ResourceType type, String property) {
    Condition inProperty = new Comparison(Target.of("property_id"), Operator.EQUAL, property);
    return new Search(
        type.apiName(),
        AdobeFeatures.filter(
                new AdobeObject(type, false), List.of(inProperty), Optional.empty(), avoided)
            .each()
            .get(0),
        SortOrder.USUAL);
  }

  /** One hit, and how many the search has, unless Reactor may have stopped counting. */
  AdobeClient.Hits first(Search search, Call call) {
    OffsetPage page = fetch(search, 0, 1, 0, false, call);
    return new AdobeClient.Hits(
        page.hits().stream().map(OffsetPage.Hit::resource).toList(),
        uses(VendorFeature.TOTALS) ? trusted(page.total()) : OptionalLong.empty());
  }

  Optional<Scan.Tail> tail(Search search, OptionalLong known, Call call) {
    OptionalLong total = known.isPresent() ? known : first(search, call).total();
    if (total.isEmpty() || total.getAsLong() + Scan.Tail.SIZE > DEEPEST) {
      return Optional.empty();
    }
    long offset = Scan.Tail.offsetFor(total.getAsLong());
    AdobeClient.Hits hits =
        api.search(
            search.type(), search.query(), Json.array(), offset, Scan.Tail.SIZE, false, call);
    return Optional.of(new Scan.Tail(offset, hits.resources().size(), hits.total().orElse(0)));
  }

  static OptionalLong trusted(long total) {
    return total == DEEPEST ? OptionalLong.empty() : OptionalLong.of(total);
  }

  /**
   * The page may begin elsewhere than asked, and be shorter.
   *
   * @param total how many hits the search had when last seen
   */
  OffsetPage fetch(Search search, long from, int size, long total, boolean byId, Call call) {
    boolean withId = byId && uses(AdobeFeatures.ID_TIES) && uses(AdobeFeatures.SORTING);
    boolean reversed =
        from + size >= DEEPEST
            && total >= DEEPEST
            && total - from <= DEEPEST
            && uses(AdobeFeatures.SORTING);
    long offset = reversed ? Math.max(0, total - from - size) : from;
    try {
      return send(search, offset, size, withId, reversed, call);
    } catch (RecordsException e) {
      boolean refused = e.mayBeRefusal() && !(e instanceof FeatureFailedException);
      if (offset + size > DEEPEST && refused) {
        throw tooDeep(search, " " + e.getMessage());
      }
      if (e.code() == LIMIT_EXCEEDED && size >= 2 * SMALLEST_PAGE) {
        // Whole scripts can add up to more than a reply may hold.
        return fetch(search, from, size / 2, total, byId, call);
      }
      if (!refused || !withId) {
        throw e;
      }
      // If the same page comes without it, the id was the cause.
      send(search, offset, size, false, reversed, call);
      throw new FeatureFailedException(AdobeFeatures.ID_TIES);
    }
  }

  RecordsException tooDeep(Search search, String evidence) {
    return failure(
        LIMIT_EXCEEDED,
        "Adobe's search does not page through this many %s. Narrow by property_id, or by created_at >= a time.%s"
            .formatted(search.type(), evidence));
  }

  RecordsException failure(ErrorCode code, String reason) {
    return api.failure(code, reason);
  }

  private OffsetPage send(
      Search search, long offset, int size, boolean withId, boolean reversed, Call call) {
    SortOrder order = search.order();
    AdobeClient.Hits found =
        api.search(
            search.type(),
            search.query(),
            uses(AdobeFeatures.SORTING) ? order.toJson(withId, reversed) : Json.array(),
            offset,
            size,
            uses(VendorFeature.TOTALS),
            call);
    long total = found.total().orElse(-1);
    if (uses(VendorFeature.TOTALS)
        && total < (found.resources().isEmpty() ? 0 : offset + found.resources().size())) {
      throw new FeatureFailedException(VendorFeature.TOTALS);
    }
    List<OffsetPage.Hit> hits = new ArrayList<>();
    found
        .resources()
        .forEach(resource -> hits.add(new OffsetPage.Hit(resource, order.sortValues(resource))));
    if (reversed) {
      Collections.reverse(hits);
    }
    long from = reversed ? Math.max(0, total - offset - hits.size()) : offset;
    OffsetPage page = new OffsetPage(from, hits, total, withId);
    if (uses(AdobeFeatures.SORTING) && !page.isSorted(order::compareKeys)) {
      throw new FeatureFailedException(AdobeFeatures.SORTING);
    }
    return page;
  }
}
