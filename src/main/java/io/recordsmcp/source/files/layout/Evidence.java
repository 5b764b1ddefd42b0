package io.recordsmcp.source.files.layout;

/**
 * How much speaks for a row's having a role. A point is about a bit: each halves the chance that a
 * record would look like this.
 */
record Evidence(Role role, double points) {
  /** From here on the row stays a record, but answers say that it may not be one. */
  static final int DOUBTFUL = 8;

  /** From here on the row is left out. */
  static final int CLEAR = 11;

  boolean isClear() {
    return points >= CLEAR;
  }

  boolean isDoubtful() {
    return points >= DOUBTFUL && !isClear();
  }

  Evidence atMostDoubtful() {
    return new Evidence(role, Math.min(points, DOUBTFUL));
  }

  Evidence or(Evidence other) {
    return other.points > points ? other : this;
  }
}
