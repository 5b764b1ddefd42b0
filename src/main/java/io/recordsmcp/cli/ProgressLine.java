package io.recordsmcp.cli;

import io.recordsmcp.call.Progress;
import io.recordsmcp.text.Texts;
import java.util.OptionalLong;

/** One line on stderr that rewrites itself during a long scan, if a person is watching. */
final class ProgressLine implements Progress {
  private final Terminal terminal;
  private int width;

  ProgressLine(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public synchronized void report(long records, OptionalLong total) {
    if (terminal.interactive()) {
      String line =
          "Read %s%s records"
              .formatted(
                  Texts.number(records),
                  total.isPresent() ? " of " + Texts.number(total.getAsLong()) : "");
      show(line + " ".repeat(Math.max(0, width - line.length())));
      width = Math.max(width, line.length());
    }
  }

  synchronized void erase() {
    if (width > 0) {
      show(" ".repeat(width) + "\r");
    }
  }

  private void show(String line) {
    terminal.err().print("\r" + line);
    terminal.err().flush();
  }
}
