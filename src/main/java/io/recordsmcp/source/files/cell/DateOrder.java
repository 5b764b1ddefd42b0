package io.recordsmcp.source.files.cell;

/** What comes first in a date that ends with its year. */
public enum DateOrder {
  DMY,
  MDY
}
