package io.recordsmcp.config;

import java.time.Duration;

/** How long metadata and fetched rows are reused. Zero turns a cache off. */
public record CacheTimes(Duration metadata, Duration rows) {
  static CacheTimes read(Section section) {
    section.allowOnly("metadata_seconds", "rows_seconds");
    return new CacheTimes(
        Duration.ofSeconds(section.integer("metadata_seconds", 0, Integer.MAX_VALUE).orElse(600)),
        Duration.ofSeconds(section.integer("rows_seconds", 0, Integer.MAX_VALUE).orElse(60)));
  }
}
