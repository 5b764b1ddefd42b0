package io.recordsmcp.config;

import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/**
 * Whether and how a remote source's objects are copied.
 *
 * @param life after this long, a copy is read anew in full
 * @param owner a digest of all that decides which records the source gives: its address and
 *     credential, and the time zone
 */
public record CopySettings(Mode mode, Duration life, String owner) {
  public static final List<String> KEYS = List.of("copy", "copy_hours");

  private static final Set<String> NO_BEARING_ON_RECORDS =
      Set.of("copy", "copy_hours", "pushdown", "fields", "objects", "requests_per_second");

  public enum Mode {
    ON_REQUEST,
    ALWAYS,
    NEVER
  }

  public static CopySettings read(Section source, ZoneId zone) {
    Mode mode =
        switch (Texts.fold(source.optionalText("copy").orElse("on-request").strip())) {
          case "on-request" -> Mode.ON_REQUEST;
          case "always" -> Mode.ALWAYS;
          case "never" -> Mode.NEVER;
          default -> throw source.invalid("copy", "expected on-request, always or never.");
        };
    ObjectNode settings = Json.object().put("timezone", zone.getId());
    source.keys().stream()
        .filter(key -> !NO_BEARING_ON_RECORDS.contains(key))
        .sorted()
        .forEach(key -> settings.set(key, source.expanded(key)));
    return new CopySettings(
        mode,
        Duration.ofHours(source.integer("copy_hours", 1, 100_000).orElse(24)),
        HexFormat.of().formatHex(Digests.sha256(settings.toString())));
  }
}
