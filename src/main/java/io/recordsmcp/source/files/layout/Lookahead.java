package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.DecimalMark;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lines of a grid that are not blank, with a bounded view of those to come. */
final class Lookahead implements Closeable {
  static final int MOST_LINES = 250;
  private static final int MOST_CHARACTERS = 4_000_000;

  private final Line.Reader lines;
  private final DecimalMark mark;
  private final TypedLine[] ring = new TypedLine[MOST_LINES];
  private int start;
  private int size;
  private long characters;
  private long lastRow;
  private boolean ended;

  Lookahead(Line.Opener grid, DecimalMark mark) throws IOException {
    this.lines = grid.open();
    this.mark = mark;
  }

  /** Null past the end of the grid, or of the view. The next line is at 0. */
  @Nullable TypedLine peek(int distance) throws IOException {
    while (size <= distance && size < MOST_LINES && characters < MOST_CHARACTERS && !ended) {
      Line line = lines.nextFilled();
      if (line == null) {
        ended = true;
      } else {
        TypedLine typed = new TypedLine(line, line.number() - lastRow - 1, mark);
        ring[(start + size++) % MOST_LINES] = typed;
        characters += typed.characters();
        lastRow = line.number();
      }
    }
    return distance < size ? ring[(start + distance) % MOST_LINES] : null;
  }

  /** At most this many of the next lines. */
  List<TypedLine> sample(int most) throws IOException {
    List<TypedLine> sample = new ArrayList<>();
    for (TypedLine line = peek(0);
        line != null && sample.size() < most;
        line = peek(sample.size())) {
      sample.add(line);
    }
    return sample;
  }

  @Nullable TypedLine next() throws IOException {
    TypedLine line = peek(0);
    if (line != null) {
      start = (start + 1) % MOST_LINES;
      size--;
      characters -= line.characters();
    }
    return line;
  }

  void skipThrough(long row) throws IOException {
    for (TypedLine line = peek(0); line != null && line.row() <= row; line = peek(0)) {
      next();
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
