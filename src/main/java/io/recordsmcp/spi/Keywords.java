package io.recordsmcp.spi;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a search looks for. A record is a hit when its searched fields hold all (or any) of the
 * terms, each as a part of a value and in any letter case. The engine checks that itself on every
 * row, so a source may return more.
 *
 * @param terms words, or phrases that were written in quotes
 * @param fields the names of the fields to look in; empty for all that are not hidden
 */
public record Keywords(List<String> terms, Match match, List<String> fields) {
  public enum Match {
    ALL,
    ANY
  }

  public Keywords {
    terms = List.copyOf(terms);
    fields = List.copyOf(fields);
  }

  /**
   * Single words such that every hit holds at least one. A vendor whose way of combining words is
   * unknown is asked for each in turn.
   */
  public List<String> leadWords() {
    Stream<String> phrases =
        match == Match.ALL ? Stream.of(String.join(" ", terms)) : terms.stream();
    return phrases
        .flatMap(
            phrase ->
                Arrays.stream(phrase.split("\\s+", -1))
                    .max(Comparator.comparingInt(String::length))
                    .stream())
        .distinct()
        .toList();
  }
}
