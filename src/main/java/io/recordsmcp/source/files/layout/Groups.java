package io.recordsmcp.source.files.layout;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Headers in which a label spans several columns, and a lower row names each of them. */
final class Groups {
  private static final Pattern BRACKETED = Pattern.compile("[(（\\[].*[)）\\]]");

  private Groups() {}

  /** Whether the line above a header's top row holds groups, and is no title. */
  static boolean labels(TypedLine upper, TypedLine lower) {
    if (lower.blankAbove() > 0
        || upper.texts().stream().anyMatch(text -> Labels.isNote(text) || Labels.isComment(text))) {
      return false;
    }
    if (shareMerge(upper, lower)) {
      return true;
    }
    boolean needed = hasRepeats(lower) || leavesBlank(upper, lower);
    if (upper.filled() == 1) {
      int width = upper.mergeAt(upper.first()).map(CellRange::width).orElse(0);
      return upper.first() > lower.first()
          && (needed || (width > 1 && width * 2 <= lower.filled() + 1));
    }
    return spreads(upper, lower)
        && (needed
            || !upper.line().merges().isEmpty()
            || upper.first() > lower.first()
            || sharesName(upper, lower));
  }

  /**
   * Whether the line below a header's last row names the columns of its groups, and is no record.
   */
  static boolean completes(TypedLine lower, TypedLine upper, List<TypedLine> below) {
    if (lower.blankAbove() > 0) {
      return false;
    }
    if (shareMerge(upper, lower)
        || (lower.valueCount() == 0
            && lower.filled() > upper.filled()
            && sharesName(upper, lower))) {
      return true;
    }
    if (!spreads(upper, lower)
        || below.isEmpty()
        || !Titles.hasOnlyPeriods(lower)
        || (lower.valueCount() > 0 && Titles.isData(lower, below))) {
      return false;
    }
    boolean namedAbove =
        upper.filledColumns().anyMatch(at -> lower.isBlank(at) && !below.get(0).isBlank(at));
    return namedAbove || lower.wordsAboveValues(below).length > 1 || lower.valueCount() > 1;
  }

  /** Whether the lower line has, in some column, the very name of the upper one. */
  static boolean sharesName(TypedLine upper, TypedLine lower) {
    return upper.filledColumns().anyMatch(at -> upper.text(at).equals(lower.text(at)));
  }

  /** Each column's labels from the top down, joined as Cost_Labour. */
  static List<ColumnName> names(List<TypedLine> lines, IntFunction<String> shortNames) {
    int span = lines.stream().mapToInt(TypedLine::span).max().orElse(0);
    boolean merged =
        lines.stream()
            .anyMatch(line -> line.line().merges().stream().anyMatch(merge -> merge.width() > 1));
    List<ColumnName> names = new ArrayList<>();
    for (int column = 0; column < span; column++) {
      Set<String> parts = new LinkedHashSet<>();
      for (int level = 0; level < lines.size(); level++) {
        parts.add(label(lines, level, column, merged));
      }
      parts.remove("");
      List<String> units = parts.stream().skip(1).filter(BRACKETED.asMatchPredicate()).toList();
      units.forEach(parts::remove);
      names.add(
          new ColumnName(
              String.join("_", parts), String.join(" ", units), shortNames.apply(column)));
    }
    return names;
  }

  /** Without merges, a label reaches right for as long as lower rows name columns. */
  private static String label(List<TypedLine> lines, int level, int column, boolean merged) {
    TypedLine line = lines.get(level);
    int from = column;
    while (from > 0
        && line.isBlank(from)
        && anyFills(lines.subList(level + 1, lines.size()), from)
        && (merged
            ? line.mergeAt(column).map(CellRange::firstColumn).orElse(column) < from
            : !anyFills(lines.subList(0, level), from)
                && anyFills(lines.subList(level + 1, lines.size()), from - 1))) {
      from--;
    }
    return line.text(from);
  }

  private static boolean anyFills(List<TypedLine> lines, int column) {
    return lines.stream().anyMatch(line -> !line.isBlank(column));
  }

  private static boolean shareMerge(TypedLine upper, TypedLine lower) {
    return lower.filled() > 1
        && upper.line().merges().stream().anyMatch(lower.line().merges()::contains);
  }

  /** Whether a label stands above two names. */
  private static boolean spreads(TypedLine upper, TypedLine lower) {
    return upper
        .filledColumns()
        .anyMatch(
            at ->
                !lower.isBlank(at)
                    && IntStream.range(at + 1, lower.span())
                        .takeWhile(
                            next -> upper.isBlank(next) || upper.text(at).equals(upper.text(next)))
                        .anyMatch(next -> !lower.isBlank(next)));
  }

  private static boolean hasRepeats(TypedLine line) {
    return Set.copyOf(line.texts()).size() < line.filled();
  }

  private static boolean leavesBlank(TypedLine upper, TypedLine lower) {
    return upper.filled() > 1 && upper.filledColumns().anyMatch(lower::isBlank);
  }
}
