package io.recordsmcp.source.files.cell;

public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  final char symbol;
  final char thousands;

  DecimalMark(char symbol, char thousands) {
    this.symbol = symbol;
    this.thousands = thousands;
  }
}
