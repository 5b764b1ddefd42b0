package io.recordsmcp.kit;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import java.util.List;
import java.util.Set;

/**
 * A source whose vendor may not behave as it was read to. It says what it would like to send, and
 * what it can do without. The package {@code verify} stands between it and the engine: that proves
 * each condition, order and feature on real records, checks each page, and falls back.
 */
public interface VendorSource extends Source {
  /**
   * What its scans of this object rely on, the most valuable first. When records are lost between
   * pages, those of paging are given up in this order.
   */
  List<VendorFeature> features(ObjectSchema object);

  /** As {@link #plan(ScanRequest)}, with none of these features. */
  Scan plan(ScanRequest request, Set<VendorFeature> avoided);

  /** As above, for the scan that is read rather than tested, which may ask to be read again. */
  default Scan plan(ScanRequest request, Set<VendorFeature> avoided, Restarts restarts) {
    return plan(request, avoided);
  }

  @Override
  default Scan plan(ScanRequest request) {
    return plan(request, Set.of());
  }

  /**
   * Tests a feature whose failure no page would show, and throws a {@link FeatureFailedException}
   * if it fails. It is called once for an object, with the ids that a plain scan begins with.
   */
  default void testFeatures(
      ObjectSchema object, Set<Object> firstIds, Set<VendorFeature> avoided, Call call) {}

  /**
   * For {@code doctor}: how the vendor departs from its documents in ways that the source absorbs
   * by itself. Each sentence says what is done about it, and holds no record value.
   */
  default List<String> differences(ObjectSchema object, Set<VendorFeature> avoided, Call call) {
    return List.of();
  }
}
