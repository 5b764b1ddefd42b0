package io.recordsmcp.text;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds what a misspelt name was meant to be. */
public final class Spelling {
  private static final int LONGEST_COMPARED = 100;

  private Spelling() {}

  /** Up to {@code count} candidates, nearest first. */
  public static List<String> nearest(String typed, Collection<String> candidates, int count) {
    Map<String, Integer> distances = new HashMap<>();
    candidates.forEach(candidate -> distances.put(candidate, distance(typed, candidate)));
    return candidates.stream()
        .distinct()
        .sorted(Comparator.comparing(candidate -> distances.getOrDefault(candidate, 0)))
        .limit(count)
        .toList();
  }

  /** A sentence that names the nearest candidate, with a space before it; empty without any. */
  public static String didYouMean(String typed, Collection<String> candidates) {
    return nearest(typed, candidates, 1).stream()
        .map(name -> " Did you mean " + name + "?")
        .collect(joining());
  }

  private static int distance(String typed, String candidate) {
    String left = comparable(typed);
    String right = comparable(candidate);
    int edits = LevenshteinDistance.getDefaultInstance().apply(left, right);
    boolean oneHoldsTheOther =
        Math.min(left.length(), right.length()) >= 3
            && (left.contains(right) || right.contains(left));
    return oneHoldsTheOther ? Math.min(2 * edits, 3) : 2 * edits;
  }

  private static String comparable(String name) {
    return Texts.fold(name.substring(0, Math.min(name.length(), LONGEST_COMPARED)));
  }
}
