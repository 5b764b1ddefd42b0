package io.recordsmcp.source.adobe;

import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Keywords;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What scans ask of Reactor's search on their own account. */
final class AdobeFeatures {
  static final VendorFeature LIVE_HEADS =
      VendorFeature.of(
          "the filter for current revisions",
          "all revisions are read, and the others left out here");
  static final VendorFeature MATCH_ALL =
      VendorFeature.of(
          "\"created_at exists\" as a query for everything", "the resource's type is asked for");
  static final VendorFeature SORTING =
      VendorFeature.of(
          "sorting", "a list is read whole, until its total is reached, and sorted here");
  static final VendorFeature ID_TIES =
      VendorFeature.ofPaging("sorting ties by id", "pages overlap by a whole tie");

  private AdobeFeatures() {}

  static List<VendorFeature> of(AdobeObject object) {
    return Stream.of(LIVE_HEADS, MATCH_ALL, VendorFeature.TOTALS, SORTING, ID_TIES)
        .filter(feature -> object.onlyLiveHeads() || !feature.equals(LIVE_HEADS))
        .toList();
  }

  static AdobeFilter filter(
      AdobeObject object,
      List<Condition> conditions,
      Optional<Keywords> keywords,
      Set<VendorFeature> avoided) {
    return new AdobeFilter(
        object, conditions, keywords, !avoided.contains(LIVE_HEADS), !avoided.contains(MATCH_ALL));
  }
}
