package io.recordsmcp.source.files.layout;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * A table of a grid.
 *
 * @param names as written, by column of the grid; empty where it has no header
 * @param range from its header to its last row
 * @param collected what was given each of its records
 * @param notes what was detected
 * @param doubts why any answer from it may be wrong
 * @param columnDoubts for a column of the grid, why its values may be misread, or empty
 * @param plain present if it has many rows, and all are plainly records
 * @param records reads them again, in order
 */
public record FoundTable<C>(
    String title,
    List<ColumnName> names,
    CellRange range,
    long count,
    C collected,
    List<String> notes,
    List<String> doubts,
    IntFunction<String> columnDoubts,
    Roles roles,
    Optional<PlainRows> plain,
    Line.Opener records) {}
