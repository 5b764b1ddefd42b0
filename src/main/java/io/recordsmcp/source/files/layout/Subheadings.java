package io.recordsmcp.source.files.layout;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.Texts;
import java.util.Currency;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells a further row of the header, with translations, questions or units, from the first record.
 */
final class Subheadings {
  /** Short, or with a bracket or a sign, as no word of a record is. */
  private static final Pattern UNIT =
      Pattern.compile(
          "[(（\\[].{1,30}[)）\\]]|\\p{IsHan}|[A-Za-zµμ]{1,2}|[万亿千].{1,2}|(?=.*[%‰°℃/²³$€£¥])[^\\s]{1,12}|(?i:[ymdhs]{2,4}([-/.:"
              + " ][ymdhs]{2,4})+)");

  private static final Pattern YES_OR_NO = Pattern.compile("(?i)yes|no|ok");
  private static final int SHORTEST_QUESTION = 15;

  private static final Pattern CODE = Pattern.compile("[A-Za-z_.]{0,12}\\d+|[A-Z]{1,2}");

  enum Kind {
    RECORD,
    DOUBTFUL,
    LABELS,
    /** As good a header as the row above it. */
    NAMES
  }

  private Subheadings() {}

  /**
   * @param names the header's row above it
   */
  static Kind of(TypedLine line, TypedLine names, List<TypedLine> below) {
    int[] above = line.wordsAboveValues(below);
    if (line.valueCount() > 0
        || line.blankAbove() > 0
        || below.isEmpty()
        || line.recursIn(below, above)
        || names.span() < 2) {
      return Kind.RECORD;
    }
    if (line.filled() == 1 && line.first() == names.first()) {
      return Kind.RECORD;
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
      return Kind.LABELS;
    }
    boolean distinct = Set.copyOf(line.texts()).size() == line.filled();
    if (line.filled() < names.filled() * 0.7 || !distinct) {
      // One word under different names is more likely a status than a unit.
      boolean status =
          (!distinct && words.stream().noneMatch(word -> word.matches("[a-z]{1,4}")))
              || line.filledColumns().anyMatch(at -> !line.isWord(at));
      return onlyThose && !status ? Kind.DOUBTFUL : Kind.RECORD;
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
    boolean translation = translated * 2 > named.length;
    if (echoes * 2 > named.length
        || (above.length > 0 && echoes > 0 && named.length > 2)
        || (questions > 0 && above.length + questions > 2)
        || (translation
            && (above.length > 1
                || (above.length > 0 && foreign > 0)
                || (foreign == named.length && below.size() > 1)))) {
      return Kind.LABELS;
    }
    if (above.length > 2 || (above.length > 1 && hasCapitals(line))) {
      return Kind.NAMES;
    }
    // The real header, below labels and values that are as wide as it.
    boolean aboveNames =
        below.get(0).valueCount() == 0
            && below.get(0).filled() == line.filled()
            && below.get(0).wordsAboveValues(below).length > 0;
    boolean belowCodes =
        names.filled() > 2
            && (names.texts().stream().allMatch(CODE.asMatchPredicate())
                || (hasCapitals(line)
                    && names.texts().stream().allMatch(Labels::isInCapitals)
                    && line.texts().stream().noneMatch(Labels::isInCapitals)));
    boolean doubtful =
        above.length + questions > 1
            || (above.length > 0 && (translation || aboveNames || belowCodes))
            || names.texts().stream().allMatch(name -> name.matches("[A-Z]+\\d{3,}"));
    return doubtful ? Kind.DOUBTFUL : Kind.RECORD;
  }

  static boolean hasCapitals(TypedLine line) {
    return line.texts().stream().noneMatch(text -> Character.isLowerCase(text.charAt(0)));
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
