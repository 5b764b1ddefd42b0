package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What the configuration says of a layout. Rows count from 1, as a spreadsheet shows them.
 *
 * @param headerRow 0 if there is no header
 * @param range all else is ignored
 * @param keepRows records, whatever they look like
 * @param skipRows no records, whatever they look like
 */
public record LayoutSettings(
    OptionalInt headerRow, Optional<CellRange> range, List<Long> keepRows, List<Long> skipRows) {
  public LayoutSettings(OptionalInt headerRow) {
    this(headerRow, Optional.empty(), List.of(), List.of());
  }

  boolean keeps(long row) {
    return !keepRows.isEmpty() && keepRows.contains(row);
  }

  boolean skips(long row) {
    return !skipRows.isEmpty() && skipRows.contains(row);
  }
}
