package io.recordsmcp.source.files.layout;

/** What a row below a header is, if it is not a record. */
enum Role {
  HEADER("a header", "headers"),
  TOTAL("a total", "totals"),
  REMARK("a remark or heading", "remarks or headings"),
  SKIPPED("set in skip_rows", "set in skip_rows");

  final String singular;
  final String plural;

  Role(String singular, String plural) {
    this.singular = singular;
    this.plural = plural;
  }
}
