package io.recordsmcp.source.files.format;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.text.Texts;

/** What keeps one file from taking all memory or time. */
public enum FileLimit {
  BYTES(4L << 30, "it is larger than %s bytes. Split it."),
  UNPACKED_BYTES(4L << 30, "it unpacks to more than %s bytes. Split it."),
  /** A workbook's shared texts are held in memory, where they take twice their size. */
  HELD_BYTES(
      Runtime.getRuntime().maxMemory() / 4,
      "its texts take more than %s bytes, a quarter of Java's heap. Save it as CSV."),
  ROW_CHARACTERS(
      4_000_000, "a row is longer than %s characters.  Shorten it, or close its open quote."),
  SHEET_ROWS(20_000_000, "a sheet has more than %s rows. Save it as CSV."),
  COLUMNS(2_000, "it has more than %s columns. Remove some.");

  private final long most;
  private final String refusal;

  FileLimit(long most, String refusal) {
    this.most = most;
    this.refusal = refusal;
  }

  public void check(long amount) throws UnreadableFileException {
    if (amount > most) {
      throw new UnreadableFileException(
          ErrorCode.LIMIT_EXCEEDED, refusal.formatted(Texts.number(most)));
    }
  }
}
