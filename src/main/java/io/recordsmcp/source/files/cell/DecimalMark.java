package io.recordsmcp.source.files.cell;

import java.util.Optional;
import java.util.stream.Stream;

public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  final char symbol;
  final char thousands;

  DecimalMark(char symbol, char thousands) {
    this.symbol = symbol;
    this.thousands = thousands;
  }

  DecimalMark other() {
    return this == POINT ? COMMA : POINT;
  }

  /** The mark that more of these cells can only be read with. */
  public static Optional<DecimalMark> shownBy(Stream<Cell> cells) {
    int lead =
        cells
            .filter(cell -> cell.origin() == Cell.Origin.WRITTEN)
            .mapToInt(cell -> Boolean.compare(POINT.reads(cell), COMMA.reads(cell)))
            .sum();
    return lead == 0 ? Optional.empty() : Optional.of(lead > 0 ? POINT : COMMA);
  }

  private boolean reads(Cell cell) {
    return WrittenNumber.parse(cell.plain(), this) != null;
  }
}
