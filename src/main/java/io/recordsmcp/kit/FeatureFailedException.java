package io.recordsmcp.kit;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.RecordsException;

/**
 * A reply shows that the vendor did not keep to a feature. The scan is planned again without it.
 */
public final class FeatureFailedException extends RecordsException {
  private static final long serialVersionUID = 1L;

  private final transient VendorFeature feature;

  public FeatureFailedException(VendorFeature feature) {
    super(
        SOURCE_UNAVAILABLE,
        "The vendor does not keep to %s, so no exact answer can be given. Try again later."
            .formatted(feature.name()));
    this.feature = feature;
  }

  public VendorFeature feature() {
    return feature;
  }
}
