package io.recordsmcp.source.files.layout;

/**
 * What a header says of a column. Each part is as written, and may be empty.
 *
 * @param label a translation, a question or a unit
 * @param shortName from the one row that names most columns, without the label of a group
 */
public record ColumnName(String name, String label, String shortName) {
  public static final ColumnName NONE = new ColumnName("", "", "");

  ColumnName labelled(String more, boolean asShortName) {
    return new ColumnName(name, (label + " " + more).strip(), asShortName ? more : shortName);
  }
}
