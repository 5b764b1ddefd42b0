package io.recordsmcp.access;

import java.util.List;

/** The names by which a token may mean this server. */
public record Audiences(List<String> names) {
  boolean contains(String audience) {
    return names.stream().anyMatch(name -> same(name, audience));
  }

  /** Clients and issuers add a slash to the end of a URL, or drop one. */
  private static boolean same(String one, String other) {
    return one.equals(other) || one.equals(other + "/") || other.equals(one + "/");
  }
}
