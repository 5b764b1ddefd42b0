package io.recordsmcp.config;

import java.nio.file.Path;
import java.util.Map;

/** Where converted files and copies are kept, and how much room they may take. */
public record StoreSettings(Path path, int megabytes) {
  static StoreSettings read(Section section) {
    section.allowOnly("path", "megabytes");
    return new StoreSettings(
        section.has("path")
            ? section.file("path")
            : cacheHome(section.environment()).resolve("records-mcp/store"),
        section.integer("megabytes", 1, Integer.MAX_VALUE).orElse(4_096));
  }

  private static Path cacheHome(Map<String, String> environment) {
    String given = environment.getOrDefault("XDG_CACHE_HOME", "");
    return given.isBlank()
        ? Path.of(ConfigurationFile.home(environment), ".cache")
        : Path.of(given);
  }
}
