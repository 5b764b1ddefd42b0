package io.recordsmcp.spi;

import io.recordsmcp.config.Limits;
import io.recordsmcp.config.Section;
import io.recordsmcp.store.Store;
import io.recordsmcp.upstream.UpstreamFactory;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/** A value of {@code type:} in the configuration, and how to make a source of it. */
public interface SourceType {
  /** What a source may use besides its own settings. */
  record Context(
      UpstreamFactory upstreamFactory,
      ZoneId zone,
      Clock clock,
      Store store,
      Limits limits,
      FileQueries files) {}

  String name();

  /** Whether its sources read a vendor, and so take the keys that all such sources share. */
  default boolean isRemote() {
    return false;
  }

  /** Checks the settings. It makes no request, and leaves slow work until the first call. */
  Source create(String sourceName, Section settings, Context context);

  /**
   * The sources that the vendor's usual environment variables describe, by name, as the
   * configuration file would write them apart from {@code type}. Values refer to the variables as
   * {@code ${NAME}}.
   */
  default Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    return Map.of();
  }
}
