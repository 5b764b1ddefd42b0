package io.recordsmcp.spi;

import java.util.List;

/**
 * The handle of an object that is a statement over other objects. Its source only lists it: the
 * engine describes and reads it.
 */
public record View(String sql, String description) implements Handle {
  /** A search over everything finds the same records in the objects below. */
  public ObjectSummary named(String name) {
    return new ObjectSummary(name, description, List.of(), ObjectSummary.Searched.WHEN_NAMED, this);
  }
}
