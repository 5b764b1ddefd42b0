package io.recordsmcp.source.files.layout;

import org.jspecify.annotations.Nullable;

/**
 * A row that may not be a record. It is judged when the records around it are known.
 *
 * @param match how its numbers follow from other rows, if they do
 * @param recordsAbove how many plain records stand above it
 * @param alike it has the shape of the record next to it
 * @param detached a blank row or a total parts it from the records above
 */
record Candidate(
    TypedLine line,
    Label label,
    @Nullable Match match,
    long recordsAbove,
    boolean alike,
    boolean detached) {
  Candidate with(@Nullable Match other) {
    return new Candidate(line, label, Match.better(match, other), recordsAbove, alike, detached);
  }
}
