package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.source.adobe.PageFetcher.Search;
import io.recordsmcp.spi.Scan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads the hits of one search, each once, in the best way that Reactor allows. */
@FunctionalInterface
interface Pager {
  /**
   * The hits that one read gives.
   *
   * @param total how many hits the whole search has, if that is known
   * @param left about how many hits follow
   */
  record Batch(List<Resource> resources, OptionalLong total, long left, Optional<String> next) {}

  /**
   * The next hits after a position.
   *
   * @param wanted how many hits the first batch should give
   */
  Batch read(String position, int wanted, Call call);

  /** A whole scan is read to its end, by a reader that drops repeats. */
  static Pager of(PageFetcher fetcher, Search search, boolean whole) {
    if (!fetcher.uses(VendorFeature.TOTALS)) {
      return new UncountedPager(fetcher, search);
    }
    if (!fetcher.uses(AdobeFeatures.SORTING)) {
      return (position, wanted, call) -> {
        OffsetPage all = FullRescan.of(fetcher, search, call);
        return new Batch(
            all.hits().stream().map(OffsetPage.Hit::resource).toList(),
            OptionalLong.of(all.total()),
            0,
            Optional.empty());
      };
    }
    return new OverlapPager(fetcher, search, whole);
  }

  default List<Resource> all(Call call) {
    Map<String, Resource> byId = new LinkedHashMap<>();
    for (Optional<String> next = Optional.of(Scan.START); next.isPresent(); ) {
      Batch batch = read(next.get(), AdobeClient.LARGEST_PAGE, call);
      batch.resources().forEach(resource -> byId.put(resource.id(), resource));
      next = batch.next();
    }
    return List.copyOf(byId.values());
  }
}
