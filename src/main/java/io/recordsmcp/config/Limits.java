package io.recordsmcp.config;

import java.time.Duration;
import java.util.OptionalInt;

/**
 * What one call, and all together, may use.
 *
 * @param fileRows the most rows of a file that is converted
 */
public record Limits(
    int callsPerMinute,
    int answerTokens,
    int scanRows,
    long fileRows,
    Duration callTime,
    int engineMegabytes) {
  static Limits read(Section section) {
    section.allowOnly(
        "calls_per_minute", "answer_tokens", "scan_rows", "call_seconds", "engine_megabytes");
    OptionalInt scanRows = section.integer("scan_rows", 1, 100_000_000);
    return new Limits(
        section.integer("calls_per_minute", 1, Integer.MAX_VALUE).orElse(120),
        section.integer("answer_tokens", 200, 1_000_000).orElse(8_000),
        scanRows.orElse(200_000),
        scanRows.isPresent() ? scanRows.getAsInt() : Long.MAX_VALUE,
        Duration.ofSeconds(section.integer("call_seconds", 1, 3_600).orElse(45)),
        section.integer("engine_megabytes", 32, 1_000_000).orElse(320));
  }
}
