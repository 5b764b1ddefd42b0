package io.recordsmcp.spi;

import java.util.List;

/**
 * An object as its source lists it.
 *
 * @param name unique in its source in any letter case, as are the aliases
 * @param label empty if there is none
 * @param aliases other names that reach it
 */
public record ObjectSummary(
    String name, String label, List<String> aliases, Searched searched, Handle handle) {
  /** When a search looks at this object. */
  public enum Searched {
    ALWAYS,
    /** For an object whose records another one also holds, or that cannot be searched. */
    WHEN_NAMED
  }

  public ObjectSummary {
    aliases = List.copyOf(aliases);
  }

  public static ObjectSummary of(String name, String label, Handle handle) {
    return new ObjectSummary(name, label, List.of(), Searched.ALWAYS, handle);
  }
}
