package io.recordsmcp.source.files.layout;

/** What a row of a sheet is to one of its tables. */
public enum Role {
  RECORD("a record", "records"),
  HEADER("a header", "headers"),
  TOTAL("a total", "totals"),
  REMARK("a remark or heading", "remarks or headings"),
  BLANK("blank", "blank"),
  /** Outside the table, or inside it and skipped by the configuration. */
  OTHER("set in skip_rows", "set in skip_rows");

  private final String singular;
  private final String plural;

  Role(String singular, String plural) {
    this.singular = singular;
    this.plural = plural;
  }

  String noun(long rows) {
    return rows == 1 ? singular : plural;
  }
}
