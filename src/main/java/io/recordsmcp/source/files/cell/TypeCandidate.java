package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One way to read a column, with a tally of how its cells have fitted so far. */
abstract sealed class TypeCandidate permits BooleanCandidate, NumberCandidate, DateCandidate {
  private static final int MISFITS_TO_GIVE_UP = 50;
  private static final int QUOTED_LENGTH = 40;

  private long fits;
  private long misfits;
  private String firstMisfit = "";
  private String firstPlaceholder = "";

  /** Learns from a cell that is not blank, and tells whether it fits. */
  abstract boolean learn(Cell cell);

  abstract DataType type();

  /** The cell's value in the Java class of the type, or null if it does not fit. */
  abstract @Nullable Object read(Cell cell, DataType type, ZoneId zone);

  /**
   * Makes SQL that gives just what {@link #read} does. Empty unless all cells that fit are bare.
   */
  abstract Optional<UnaryOperator<String>> exactCast(ZoneId zone);

  /**
   * A pattern of cells that fit, and would change nothing that was learned. Empty if none is known.
   */
  abstract Optional<String> routine();

  /** What the cells that fit are: "numbers". */
  abstract String plural();

  /** SQL that reads the cells that fit from a text column, and gives NULL for the others. */
  String cast(String column) {
    return "TRY_CAST(%s AS %s)".formatted(column, type().sql());
  }

  final void see(Cell cell, long row) {
    if (gaveUp()) {
      return;
    }
    if (learn(cell)) {
      fits++;
    } else if (takesPlaceholders() && cell.isPlaceholder()) {
      firstPlaceholder = firstPlaceholder.isEmpty() ? cell.trimmed() : firstPlaceholder;
    } else if (misfits++ == 0) {
      firstMisfit = "%s in row %d".formatted(quoted(cell.text()), row);
    }
  }

  boolean takesPlaceholders() {
    return true;
  }

  /** The first cell that stands for a missing value, or empty. */
  final String firstPlaceholder() {
    return firstPlaceholder;
  }

  final long fits() {
    return fits;
  }

  final boolean fitsAll() {
    return fits > 0 && misfits == 0;
  }

  final boolean fitsMost() {
    return fits > 0 && fits >= misfits;
  }

  final String whyText(String column) {
    return "Text because of %s%s; the rest are %s: %s."
        .formatted(
            firstMisfit,
            misfits == 1 ? "" : " and " + Texts.number(misfits - 1) + " more",
            plural(),
            cast(column));
  }

  static String quoted(String text) {
    return SqlText.literal(Texts.oneLine(text, QUOTED_LENGTH));
  }

  final boolean gaveUp() {
    return misfits > MISFITS_TO_GIVE_UP && misfits > fits;
  }
}
