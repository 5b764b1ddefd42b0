package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import java.util.List;
import java.util.Map;

/** Finds the rules of components, which Reactor's search does not give. */
interface RuleFinder {
  /**
   * The ids of each component's rules, in order. A component that Reactor no longer finds is left
   * out. The rules of a live component are live rules.
   *
   * @param batches how many such lists the scan has from here on, this one included
   */
  Map<String, List<String>> rulesOf(List<Resource> components, double batches, Call call);
}
