package io.recordsmcp.source.feishu.apaas;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.ObjectSummary;
import java.util.List;

/** Where the objects and their fields are learned. */
sealed interface ApaasMetadata permits NativeMetadata, SampledMetadata {
  List<ObjectSummary> objects(Call call);

  ApaasObject describe(ObjectSummary object, Call call);

  /** Whether the list of objects already holds their fields. */
  boolean listsFields();
}
