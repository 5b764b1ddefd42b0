package io.recordsmcp.config;

import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Map;

public final class Configurations {
  private Configurations() {}

  /** The YAML, with two sources that tokens can be granted: {@code crm} and {@code hr}. */
  public static Configuration withTwoSources(String yaml) {
    String sources = "sources: {crm: {type: files, path: crm}, hr: {type: files, path: hr}}\n";
    return Configuration.read(
        ConfigurationFile.parse(sources + yaml, Map.of(), Path.of(".")), ZoneOffset.UTC);
  }
}
