package io.recordsmcp.source.files.layout;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The sums of the rows so far, and of those since each place where a group may have begun. */
final class Runs {
  static final int NEIGHBOURS = 3;

  private static final int MOST_MARKS = 60;
  private static final int USUAL_MARKS = 3;

  /**
   * A place between two rows, with the sums of all above it.
   *
   * @param row the last above it
   * @param unsure of the rows that may yet turn out to be totals
   */
  record Mark(long row, Sums plain, Sums unsure) {}

  private final Mark start = new Mark(0, new Sums(), new Sums());
  private final Sums plain = new Sums();
  private final Sums unsure = new Sums();
  private final Deque<Mark> marks = new ArrayDeque<>();
  private final Deque<TypedLine> latest = new ArrayDeque<>();

  void add(TypedLine line) {
    plain.add(line);
    latest.addLast(line);
    if (latest.size() > NEIGHBOURS) {
      latest.removeFirst();
    }
  }

  void addUnsure(TypedLine line) {
    unsure.add(line);
  }

  /** The sums of all rows, unless any was more than a plain record. */
  Optional<Sums> ofPlainTable() {
    return marks.isEmpty() ? Optional.of(plain) : Optional.empty();
  }

  /** The place below this row, which is the last that was read. */
  Mark below(long row) {
    return new Mark(row, plain.plus(plain, 0), unsure.plus(unsure, 0));
  }

  /** A group may begin below this row. */
  Mark mark(long row) {
    marks.addFirst(below(row));
    if (marks.size() > MOST_MARKS) {
      marks.removeLast();
    }
    return marks.getFirst();
  }

  /**
   * The best match with a run of rows that ends here.
   *
   * @param nested whether to try runs of many groups
   */
  @Nullable Match ofRowsAbove(TypedLine line, boolean isAverage, boolean nested) {
    Match best = since(start, line, isAverage);
    int tried = 0;
    for (Mark mark : marks) {
      best = Match.better(best, since(mark, line, isAverage));
      if (!nested && ++tried == USUAL_MARKS) {
        break;
      }
    }
    return best;
  }

  private @Nullable Match since(Mark from, TypedLine line, boolean isAverage) {
    if (!isAverage && !comesNear(line, from)) {
      return null;
    }
    List<TypedLine> neighbours = latest.stream().filter(other -> other.row() > from.row()).toList();
    return Match.of(line, from, below(line.row() - 1), neighbours, isAverage);
  }

  /** Spares nearly every row the closer look. */
  private boolean comesNear(TypedLine line, Mark from) {
    boolean anyUnsure = unsure.rows() > from.unsure().rows();
    for (int column = 0; column < line.span(); column++) {
      double number = line.number(column);
      if (!Double.isNaN(number)) {
        double off = number - plain.sum(column) + from.plain().sum(column);
        double allowed = Math.abs(number) * Match.ROUNDING;
        if (Math.abs(off) < allowed
            || (anyUnsure
                && Math.abs(off - unsure.sum(column) + from.unsure().sum(column)) < allowed)) {
          return true;
        }
      }
    }
    return false;
  }
}
