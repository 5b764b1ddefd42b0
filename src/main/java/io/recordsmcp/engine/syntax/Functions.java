package io.recordsmcp.engine.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the guard and the planner know about DuckDB's functions. The lists are in functions.txt. */
final class Functions {
  private static final Map<String, Set<String>> GROUPS = readGroups();

  static final Set<String> AGGREGATES = group("aggregate");
  static final Set<String> CLOCK = group("clock");
  static final Set<String> VOLATILE = group("volatile");
  static final Set<String> SERIES = group("series");
  static final Set<String> TABLES = group("table");

  static final Set<String> ALLOWED = GROUPS.values().stream().flatMap(Set::stream).collect(toSet());

  private Functions() {}

  private static Set<String> group(String name) {
    return requireNonNull(GROUPS.get(name), name);
  }

  private static Map<String, Set<String>> readGroups() {
    try (InputStream list = requireNonNull(Functions.class.getResourceAsStream("functions.txt"))) {
      Map<String, Set<String>> groups = new HashMap<>();
      Set<String> current = new HashSet<>();
      for (String line : new String(list.readAllBytes(), UTF_8).lines().toList()) {
        if (line.startsWith("[")) {
          current =
              groups.computeIfAbsent(line.substring(1, line.indexOf(']')), name -> new HashSet<>());
        } else if (!line.isBlank() && !line.startsWith("#")) {
          current.addAll(List.of(line.strip().split(" +", -1)));
        }
      }
      return groups;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
