package io.recordsmcp.doctor;

/** One line of the report. */
public record Finding(Verdict verdict, String text) {
  public enum Verdict {
    OK,
    NOTE,
    FAIL
  }

  static Finding ok(String text) {
    return new Finding(Verdict.OK, text);
  }

  static Finding note(String text) {
    return new Finding(Verdict.NOTE, text);
  }

  static Finding fail(String text) {
    return new Finding(Verdict.FAIL, text);
  }
}
