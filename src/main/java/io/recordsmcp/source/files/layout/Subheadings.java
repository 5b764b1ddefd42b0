package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.Texts;
import java.util.Currency;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Weighs the evidence that the row below a header holds translations, questions or units. */
final class Subheadings {
  /** Short, or with a bracket or a sign, as no word of a record is. */
  private static final Pattern UNIT =
      Pattern.compile(
          "[(（\\[].{1,30}[)）\\]]|\\p{IsHan}|[A-Za-zµμ]{1,2}|[万亿千].{1,2}|(?=.*[%‰°℃/²³$€£¥])[^\\s]{1,12}|(?i:[ymdhs]{2,4}([-/.:"
              + " ][ymdhs]{2,4})+)");

  private static final Pattern YES_OR_NO = Pattern.compile("(?i)yes|no|ok");
  private static final int SHORTEST_QUESTION = 15;

  private Subheadings() {}

  /**
   * @param names the header's row above it
   */
  static Evidence of(TypedLine line, TypedLine names, List<TypedLine> below) {
    return new Evidence(Role.HEADER, points(line, names, below));
  }

  private static double points(TypedLine line, TypedLine names, List<TypedLine> below) {
    int[] above = line.wordsAboveValues(below);
    if (line.valueCount() > 0
        || line.blankAbove() > 0
        || below.isEmpty()
        || line.recursIn(below, above)
        || names.span() < 2) {
      return 0;
    }
    if (line.filled() == 1 && line.first() == names.first()) {
      return 0;
    }
    List<String> words = IntStream.of(above).mapToObj(line::text).toList();
    boolean onlyThose =
        above.length > 0
            && line.filled() < below.get(0).filled() + (above.length > 1 ? 1 : 0)
            && line.filledColumns().filter(line::isWord).count() == above.length;
    if (words.stream().anyMatch(Subheadings::isUnit)
        && (onlyThose
            || words.stream().filter(Subheadings::isUnit).count() > 1
            || words.stream().anyMatch(word -> word.matches("[(（\\[].*")))) {
      return Evidence.CLEAR;
    }
    boolean distinct = Set.copyOf(line.texts()).size() == line.filled();
    if (line.filled() < names.filled() * 0.7 || !distinct) {
      // One word under different names is more likely a status than a unit.
      boolean status =
          (!distinct && words.stream().noneMatch(word -> word.matches("[a-z]{1,4}")))
              || line.filledColumns().anyMatch(at -> !line.isWord(at));
      return onlyThose && !status ? Evidence.DOUBTFUL : 0;
    }
    int[] named = line.filledColumns().filter(at -> !names.isBlank(at)).toArray();
    long translated =
        IntStream.of(named)
            .filter(at -> Labels.script(line.text(at)) != Labels.script(names.text(at)))
            .count();
    long foreign = IntStream.of(named).filter(at -> isForeign(line, at, below)).count();
    long echoes = IntStream.of(named).filter(at -> echoes(line.text(at), names.text(at))).count();
    long questions =
        words.stream().filter(word -> word.length() >= SHORTEST_QUESTION).count()
            + 2
                * IntStream.of(named)
                    .filter(
                        at -> asks(line, at) && below.stream().noneMatch(other -> asks(other, at)))
                    .count();
    boolean capitals =
        !words.isEmpty()
            && line.texts().stream().noneMatch(text -> Character.isLowerCase(text.charAt(0)));
    double points = 4.0 * Math.min(above.length, 3) + 4 * Math.min(questions, 3);
    points += echoes * 2 >= named.length ? 11 : (echoes > 0 && above.length > 0 ? 7 : 0);
    points += capitals && above.length > 1 ? 3 : 0;
    if (translated * 2 > named.length) {
      points += 4 + (foreign > 0 ? 3 : 0) + (foreign == named.length && below.size() > 1 ? 4 : 0);
    }
    // The real header, below labels and values that are as wide as it.
    boolean aboveNames =
        below.get(0).valueCount() == 0
            && below.get(0).filled() == line.filled()
            && below.get(0).wordsAboveValues(below).length > 0;
    return above.length > 0 && aboveNames ? Math.max(points, Evidence.DOUBTFUL) : points;
  }

  private static boolean isUnit(String word) {
    return (UNIT.matcher(word).matches() && !YES_OR_NO.matcher(word).matches())
        || Cell.written("1" + word).isNumber()
        || Currency.getAvailableCurrencies().stream()
            .anyMatch(currency -> currency.getCurrencyCode().equals(word));
  }

  private static boolean asks(TypedLine line, int column) {
    return line.isWord(column) && line.text(column).matches("(?s).*[?？]");
  }

  /** In another script than every record of its column. */
  private static boolean isForeign(TypedLine line, int column, List<TypedLine> below) {
    List<TypedLine> words =
        below.stream()
            .filter(other -> other.isWord(column) && !other.texts().equals(line.texts()))
            .toList();
    return !words.isEmpty()
        && words.stream()
                    .filter(
                        other ->
                            Labels.script(other.text(column)) == Labels.script(line.text(column)))
                    .count()
                * 4
            < words.size();
  }

  /** start_date and Start Date. */
  private static boolean echoes(String text, String name) {
    return Texts.fold(text)
        .replaceAll("[\\s_]", "")
        .equals(Texts.fold(name).replaceAll("[\\s_]", ""));
  }
}
