package io.recordsmcp.source.feishu.base;

import io.recordsmcp.spi.VendorFeature;
import java.util.List;
import java.util.Set;

/** What a scan asks of Base on its own account. */
final class BaseFeatures {
  static final VendorFeature FIELD_NAMES =
      VendorFeature.of("a choice of fields", "all fields are fetched");
  private static final VendorFeature LARGE_PAGES =
      VendorFeature.ofPaging("a page of 500", "pages hold 100 records");
  private static final VendorFeature MEDIUM_PAGES =
      VendorFeature.ofPaging("a page of 100", "pages hold 20 records");

  static final List<VendorFeature> ALL =
      List.of(FIELD_NAMES, VendorFeature.TOTALS, LARGE_PAGES, MEDIUM_PAGES);

  private BaseFeatures() {}

  static int largestPage(Set<VendorFeature> avoided) {
    if (!avoided.contains(LARGE_PAGES)) {
      return BaseClient.LARGEST_PAGE;
    }
    return avoided.contains(MEDIUM_PAGES) ? 20 : 100;
  }
}
