package io.recordsmcp.source.files.layout;

import java.util.List;

/**
 * A sheet, or delimited text.
 *
 * @param declared the ranges that a workbook defines as tables, or filters
 * @param delimited a line has as many cells as it was written with, blank ones too
 */
public record Grid(Line.Opener lines, List<CellRange> declared, boolean delimited) {}
