package io.recordsmcp.testing;

import java.util.SplittableRandom;

/** The seeds of generated tests. {@code -Dseed=N} changes all of them at once. */
public final class Seeds {
  private Seeds() {}

  /** The usual seed or, if the system property {@code seed} is set, one mixed from both. */
  public static long of(long usual) {
    String chosen = System.getProperty("seed");
    return chosen == null ? usual : mix(mix(Long.parseLong(chosen)) + usual);
  }

  private static long mix(long value) {
    return new SplittableRandom(value).nextLong();
  }
}
