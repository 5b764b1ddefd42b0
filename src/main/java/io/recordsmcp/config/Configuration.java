package io.recordsmcp.config;

import io.recordsmcp.text.Spelling;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The checked configuration.
 *
 * @param sources each source's own section, in the file's order; its type reads and checks it
 */
public record Configuration(
    ZoneId zone,
    Map<String, Section> sources,
    Section notes,
    Limits limits,
    CacheTimes cache,
    StoreSettings store,
    Hosting hosting) {
  private static final Pattern SOURCE_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_-]*");

  public static Configuration read(Section root, ZoneId hostZone) {
    root.allowOnly(
        "timezone",
        "sources",
        "notes",
        "limits",
        "cache",
        "store",
        "http",
        "tokens",
        "oauth",
        "redis");
    Map<String, Section> sources = sources(root.section("sources"));
    return new Configuration(
        zone(root, hostZone),
        sources,
        root.section("notes"),
        Limits.read(root.section("limits")),
        CacheTimes.read(root.section("cache")),
        StoreSettings.read(root.section("store")),
        Hosting.read(root, sources.keySet()));
  }

  /** DuckDB knows every region, but no offset with minutes. */
  private static ZoneId zone(Section root, ZoneId hostZone) {
    ZoneId zone = root.optionalText("timezone").map(name -> zoneNamed(root, name)).orElse(hostZone);
    if (zone.normalized() instanceof ZoneOffset offset && offset.getTotalSeconds() % 3600 != 0) {
      throw root.invalid(
          "timezone",
          "the offset %s is not whole hours. Name the region instead, as in Asia/Kolkata."
              .formatted(offset));
    }
    return zone;
  }

  private static ZoneId zoneNamed(Section root, String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw root.invalid(
          "timezone",
          "unknown time zone "
              + name
              + "."
              + Spelling.didYouMean(name, ZoneId.getAvailableZoneIds()));
    }
  }

  private static Map<String, Section> sources(Section section) {
    Map<String, Section> sources = new LinkedHashMap<>();
    for (String name : section.keys()) {
      if (!SOURCE_NAME.matcher(name).matches()) {
        throw section.invalid(
            name, "a source's name starts with a letter and holds letters, digits, _ or -.");
      }
      if (sources.keySet().stream().anyMatch(name::equalsIgnoreCase)) {
        throw section.invalid(name, "another source has this name in another letter case.");
      }
      sources.put(name, section.section(name));
    }
    return Collections.unmodifiableMap(sources);
  }
}
