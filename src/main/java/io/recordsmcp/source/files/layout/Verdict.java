package io.recordsmcp.source.files.layout;

/** What is known of a row that may not be a record. */
enum Verdict {
  RECORD,
  /** It stays a record, but answers say that it may not be one. */
  DOUBTFUL,
  /** It is left out, and answers say so. */
  PROVED;

  static Verdict of(boolean proved, boolean doubtful) {
    if (proved) {
      return PROVED;
    }
    return doubtful ? DOUBTFUL : RECORD;
  }
}
