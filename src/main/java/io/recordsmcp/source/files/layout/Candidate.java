package io.recordsmcp.source.files.layout;

import org.jspecify.annotations.Nullable;

/**
 * A row that may not be a record. It is judged when the records around it are known.
 *
 * @param match how its numbers follow from other rows, if they do
 * @param before the last plain record above it
 * @param recordsAbove how many plain records stand above it
 * @param detached a blank row or a total parts it from those
 */
record Candidate(
    TypedLine line,
    @Nullable Match match,
    @Nullable TypedLine before,
    long recordsAbove,
    boolean detached) {
  Candidate with(@Nullable Match other) {
    return new Candidate(line, Match.better(match, other), before, recordsAbove, detached);
  }
}
