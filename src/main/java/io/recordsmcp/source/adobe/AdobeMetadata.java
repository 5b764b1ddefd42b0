package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.ObjectSummary.Searched;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Lists the objects. Reactor has the same ones for every company, so this takes no request. */
final class AdobeMetadata {
  private AdobeMetadata() {}

  static List<ObjectSummary> objects() {
    return Stream.concat(
            Arrays.stream(ResourceType.values()).map(type -> new AdobeObject(type, false)),
            Arrays.stream(ResourceType.values())
                .filter(ResourceType::hasRevisions)
                .map(type -> new AdobeObject(type, true)))
        .map(
            object ->
                new ObjectSummary(
                    object.name(),
                    "",
                    List.of(),
                    object.history() ? Searched.WHEN_NAMED : Searched.ALWAYS,
                    object))
        .toList();
  }
}
