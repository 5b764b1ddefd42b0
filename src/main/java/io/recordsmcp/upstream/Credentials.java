package io.recordsmcp.upstream;

import io.recordsmcp.call.Call;
import java.util.Map;

/** Supplies the headers that say who is asking. */
public interface Credentials {
  Credentials NONE = call -> Map.of();

  Map<String, String> headers(Call call);

  /** Hears that the vendor refused these headers. Returns whether new ones could do better. */
  default boolean renew(Map<String, String> rejected) {
    return false;
  }
}
