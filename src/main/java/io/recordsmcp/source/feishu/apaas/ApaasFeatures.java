package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.kit.VendorFeature;
import java.util.List;
import java.util.Set;

/** What scans ask of the gateway on their own account. */
final class ApaasFeatures {
  static final VendorFeature NOT_DELETED =
      VendorFeature.of("the filter _isDeleted = false", "each record's own _isDeleted is read");
  static final VendorFeature DELETED_FLAG =
      VendorFeature.of("reading _isDeleted", "Feishu is taken to leave deleted records out");
  static final VendorFeature LARGE_PAGES =
      VendorFeature.of("a page of 500", "pages hold 50 records");
  static final VendorFeature ID_ORDER =
      VendorFeature.of("the order by _id", "pages are read by token or offset, and sorted here");
  static final VendorFeature ID_RANGES =
      VendorFeature.ofPaging("reading ranges of _id side by side", "pages are read one by one");
  static final VendorFeature KEYSET =
      VendorFeature.ofPaging("paging by _id", "pages are read by token or offset");
  static final VendorFeature PAGE_TOKENS =
      VendorFeature.ofPaging("paging by token", "pages are read by offset");

  static final List<VendorFeature> ALL =
      List.of(
          NOT_DELETED,
          DELETED_FLAG,
          VendorFeature.TOTALS,
          LARGE_PAGES,
          ID_ORDER,
          ID_RANGES,
          KEYSET,
          PAGE_TOKENS);

  private ApaasFeatures() {}

  static boolean allowKeyset(Set<VendorFeature> avoided) {
    return !avoided.contains(KEYSET) && !avoided.contains(ID_ORDER);
  }
}
