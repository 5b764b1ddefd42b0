package io.recordsmcp.doctor;

/** One line of the report. */
public record Finding(Severity severity, String text) {
  public enum Severity {
    OK,
    NOTE,
    /** The vendor differs from what was assumed, and another way is used. */
    DIFF,
    FAIL
  }

  static Finding ok(String text) {
    return new Finding(Severity.OK, text);
  }

  static Finding note(String text) {
    return new Finding(Severity.NOTE, text);
  }

  static Finding differs(String text) {
    return new Finding(Severity.DIFF, text);
  }

  static Finding fail(String text) {
    return new Finding(Severity.FAIL, text);
  }
}
