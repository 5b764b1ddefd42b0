package io.recordsmcp.access;

import java.util.Optional;
import java.util.Set;

/**
 * Whoever makes a call.
 *
 * @param sources the sources that it may read; all of them when absent
 */
public record Caller(String name, Optional<Set<String>> sources) {
  /** The one caller of stdio and the command line. */
  public static final Caller LOCAL = new Caller("local", Optional.empty());

  public boolean mayRead(String source) {
    return sources.map(granted -> granted.contains(source)).orElse(true);
  }
}
