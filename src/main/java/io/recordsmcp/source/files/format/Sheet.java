package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Line;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A sheet's cells, and what reading them has shown that a reader of the schema should hear of. */
record Sheet(Grid grid, Findings findings) {
  static final class Findings {
    private volatile boolean anyHiddenRow;
    private volatile boolean anyMerge;
    private volatile boolean anyFormulaWithValue;
    private volatile String firstBlankFormula = "";

    String note() {
      return (anyHiddenRow ? " Hidden and filtered rows are included." : "")
          + (anyMerge
              ? " A merged text or key is repeated in each of its rows; a merged amount is not."
              : "");
    }

    /** One blank formula may well give "". If all are blank, no program has computed them. */
    String doubt() {
      return firstBlankFormula.isEmpty() || anyFormulaWithValue
          ? ""
          : "Formulas such as %s have no saved value and count as NULL. Open and save the workbook in a spreadsheet program."
              .formatted(firstBlankFormula);
    }
  }

  /** Collects the cells of one row, from left to right. */
  static final class RowBuilder {
    private final long number;
    private final Findings findings;
    private final List<Cell> cells = new ArrayList<>();
    private final List<CellRange> merges = new ArrayList<>();
    private final List<CellRange> formulas = new ArrayList<>();
    private long characters;

    RowBuilder(long number, boolean hidden, Findings findings) {
      this.number = number;
      this.findings = findings;
      if (hidden) {
        findings.anyHiddenRow = true;
      }
    }

    void set(int column, Cell cell) throws UnreadableFileException {
      if (!cell.isBlank()) {
        characters += cell.text().length();
        FileLimit.ROW_CHARACTERS.check(characters);
        FileLimit.COLUMNS.check(column + 1L);
        while (cells.size() <= column) {
          cells.add(Cell.EMPTY);
        }
        cells.set(column, cell);
      }
    }

    /** Follows {@link #set} of the value that was saved with it. */
    void formula(int column, Optional<CellRange> summed) {
      summed.ifPresent(formulas::add);
      if (column < cells.size() && !cells.get(column).isBlank()) {
        findings.anyFormulaWithValue = true;
      } else if (summed.isEmpty() && findings.firstBlankFormula.isEmpty()) {
        findings.firstBlankFormula = CellRange.cellName(number, column);
      }
    }

    void markAsTotalsOf(CellRange table) {
      formulas.add(table);
    }

    void merge(int column, long rows, int columns) {
      if ((rows > 1 || columns > 1) && column < cells.size()) {
        merges.add(new CellRange(number, column, number + rows - 1, column + columns - 1));
        if (rows > 1) {
          findings.anyMerge = true;
        }
      }
    }

    void merge(CellRange range) {
      merge(
          range.firstColumn(),
          range.lastRow() - range.firstRow() + 1,
          range.lastColumn() - range.firstColumn() + 1);
    }

    Line build() {
      return new Line(number, cells, merges, formulas);
    }
  }

  /** For a format that cannot be streamed. */
  static Sheet inMemory(Reloaded<List<Line>> lines, List<CellRange> declared, Findings findings) {
    Line.Opener opener =
        () -> {
          Iterator<Line> remaining = lines.get().iterator();
          return new Line.Reader() {
            @Override
            public @Nullable Line next() {
              return remaining.hasNext() ? remaining.next() : null;
            }

            @Override
            public void close() {}
          };
        };
    return new Sheet(new Grid(opener, declared, false), findings);
  }

  /** A cell of text. A sheet has no quotes that could protect the spaces around it. */
  static Cell text(String text) {
    return Cell.written(Cell.written(text).trimmed());
  }
}
