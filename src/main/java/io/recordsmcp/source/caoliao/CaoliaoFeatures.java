package io.recordsmcp.source.caoliao;

import io.recordsmcp.kit.VendorFeature;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What scans ask of Caoliao on their own account. */
final class CaoliaoFeatures {
  private static final String READ_ALL = "all records are read, and the others left out here";

  static final VendorFeature FORM_FILTER = VendorFeature.of("the filter by form", READ_ALL);
  static final VendorFeature TYPE_FILTER = VendorFeature.of("the filter by record_type", READ_ALL);
  static final VendorFeature TIME_ORDER =
      VendorFeature.of("the order by submit_at", "pages are read by token, and sorted here");
  static final VendorFeature TIME_RANGES =
      VendorFeature.ofPaging("paging by start_time and end_time", "pages are read by token");

  private CaoliaoFeatures() {}

  static List<VendorFeature> of(RecordQuery object) {
    return Stream.concat(
            filterOf(object).stream(), Stream.of(VendorFeature.TOTALS, TIME_ORDER, TIME_RANGES))
        .toList();
  }

  static boolean allowTimePaging(Set<VendorFeature> avoided) {
    return !avoided.contains(TIME_ORDER) && !avoided.contains(TIME_RANGES);
  }

  /** The filter that selects this object's records, if Caoliao has one. */
  static Optional<VendorFeature> filterOf(RecordQuery object) {
    if (object.filters().containsKey(FilterKey.FORM)) {
      return Optional.of(FORM_FILTER);
    }
    return Optional.of(TYPE_FILTER)
        .filter(filter -> object.type() == RecordQuery.RecordType.CODE_EDIT);
  }
}
