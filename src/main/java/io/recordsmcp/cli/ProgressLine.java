package io.recordsmcp.cli;

import io.recordsmcp.call.Progress;
import io.recordsmcp.text.Texts;
import java.util.OptionalLong;

/** One line on stderr that rewrites itself during a long scan, if a person is watching. */
final class ProgressLine implements Progress {
  private static final int BAR = 24;

  private final Terminal terminal;
  private final String subject;
  private int width;

  ProgressLine(Terminal terminal) {
    this(terminal, "");
  }

  /** With a subject, the line names it and shows a bar. */
  ProgressLine(Terminal terminal, String subject) {
    this.terminal = terminal;
    this.subject = subject;
  }

  @Override
  public synchronized void report(long records, OptionalLong total) {
    if (terminal.interactive()) {
      String line =
          "%s %s%s records"
              .formatted(
                  subject.isEmpty() ? "Read" : subject + bar(records, total),
                  Texts.number(records),
                  total.isPresent() ? " of " + Texts.number(total.getAsLong()) : "");
      show(line + " ".repeat(Math.max(0, width - line.length())));
      width = Math.max(width, line.length());
    }
  }

  synchronized void erase() {
    if (width > 0) {
      show(" ".repeat(width) + "\r");
      width = 0;
    }
  }

  private static String bar(long records, OptionalLong total) {
    if (total.orElse(0) == 0) {
      return ":";
    }
    int filled = (int) Math.min(BAR, BAR * records / total.getAsLong());
    return " [" + "#".repeat(filled) + "-".repeat(BAR - filled) + "]";
  }

  private void show(String line) {
    terminal.err().print("\r" + line);
    terminal.err().flush();
  }
}
