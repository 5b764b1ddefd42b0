package io.recordsmcp.source.files.cell;

/** Steps through numbers and the marks between them. A pattern takes ten times as long. */
final class DigitScanner {
  private static final int MOST_DIGITS = 9;

  private final String text;
  private int position;
  private int length;

  DigitScanner(String text, int start) {
    this.text = text;
    this.position = start;
  }

  /** The number that stands here, or 0. */
  int number() {
    int number = 0;
    for (length = 0; length < MOST_DIGITS && peek() >= '0' && peek() <= '9'; length++) {
      number = number * 10 + text.charAt(position++) - '0';
    }
    return number;
  }

  /** How many digits the last number had. */
  int length() {
    return length;
  }

  char peek() {
    return atEnd() ? '\0' : text.charAt(position);
  }

  /** Steps over this mark, if it stands here. */
  boolean take(char mark) {
    boolean there = !atEnd() && peek() == mark;
    position += there ? 1 : 0;
    return there;
  }

  int position() {
    return position;
  }

  boolean atEnd() {
    return position == text.length();
  }
}
