package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.Texts;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How far a row's first words call it a total. */
enum Label {
  NONE,
  /** "Median", "2020 Target". */
  STATISTIC,
  /** "Mean", which a matching average can prove. */
  AVERAGE,
  /** "Total Sales", but also "Total Eclipse". */
  PART,
  /** "Total", which is also a company, and a word like any other. */
  WORD,
  /** "Subtotal", "合计", or "North Total" below records of North. No record is called that. */
  CLEAR;

  static final int LONGEST = 60;

  private static final Set<String> TOTALS =
      words(
          "total totals totale totali totales totaux totaal totalt sum summe summa somme suma soma"
              + " gesamt insgesamt итого итог всего разом toplam razem ogółem celkem összesen"
              + " yhteensä jumlah");
  private static final Set<String> ALL = words("all alle overall 累计 累計 汇总 匯總 计 計 계 全部");
  private static final Set<String> STATISTICS =
      words("median minimum maximum min max stdev target");
  private static final Set<String> AVERAGES =
      words("average avg mean moyenne promedio durchschnitt mittelwert среднее 平均 平均值 平均数 平均分 均值");
  private static final Pattern ONLY_OF_TOTALS =
      Pattern.compile(
          "(sub|sous|grand) ?totals?|(zwischen|gesamt|end)summe|.*([合总總小共] ?[计計]|[합총소] ?계)");
  private static final Pattern PART_OF_WORD =
      Pattern.compile("subtotal|^gesamt|summe$|[合总總小共累][计計]|汇总|[합총소]계");
  private static final Pattern STATISTIC_OF_A_GROUP =
      Pattern.compile(
          "(average|median) \\S+|standard deviation|std ?dev|.{0,4}(平均.?|中位数|最[大小高低][值分]|目标值?)");
  private static final Pattern BETWEEN_WORDS = Pattern.compile("\\PL+");
  private static final char FIRST_IDEOGRAPH = 0x2e80;
  private static final String IN_EVERY_CJK_LABEL = "计計汇匯全均位最目계";
  private static final BitSet STEMS =
      Stream.of(TOTALS, ALL, STATISTICS, AVERAGES, words("sub sous grand deviation std"))
          .flatMap(Set::stream)
          .filter(word -> word.length() > 2)
          .mapToInt(word -> stem(word, 0))
          .collect(BitSet::new, BitSet::set, BitSet::or);

  /**
   * @param before the record above it
   */
  static Label of(TypedLine line, @Nullable TypedLine before) {
    Label best = NONE;
    for (int column = 0, words = 0; column < line.span() && words < 2; column++) {
      if (line.isWord(column) && !line.continues(column)) {
        String text = line.text(column);
        Label label = of(text);
        if (before != null
            && (label == PART || text.endsWith("计") || text.endsWith("in all"))
            && namesGroup(text, before)) {
          label = CLEAR;
        }
        best = label.compareTo(best) > 0 && (words == 0 || label.namesTotal()) ? label : best;
        words++;
      }
    }
    return best;
  }

  static Label of(String text) {
    if (text.length() > LONGEST || !isPossible(text)) {
      return NONE;
    }
    String bare = BETWEEN_WORDS.matcher(Texts.fold(text)).replaceAll(" ").strip();
    List<String> words = List.of(bare.split(" ", -1));
    boolean numbered = text.chars().anyMatch(Character::isDigit);
    if (ONLY_OF_TOTALS.matcher(bare).matches()) {
      return CLEAR;
    }
    if (TOTALS.contains(bare) || (ALL.contains(bare) && !numbered)) {
      return numbered ? PART : WORD;
    }
    if (words.stream()
        .anyMatch(word -> TOTALS.contains(word) || PART_OF_WORD.matcher(word).find())) {
      return PART;
    }
    String last = words.size() < 3 ? words.get(words.size() - 1) : "";
    if (AVERAGES.contains(last)) {
      return AVERAGE;
    }
    return STATISTICS.contains(last) || STATISTIC_OF_A_GROUP.matcher(bare).matches()
        ? STATISTIC
        : NONE;
  }

  /** A pattern, for Java and for DuckDB, that is found in every text that has a label. */
  static String pattern() {
    return "(?i)(^|\\PL)(%s)($|\\PL)|^\\PL*(%s)\\PL*$|(sub|sous|grand)total|gesamt|summe|deviation|std\\PL*dev|in all$|[%s]"
            .formatted(
                Stream.of(TOTALS, STATISTICS, AVERAGES)
                    .flatMap(Set::stream)
                    .sorted()
                    .collect(joining("|")),
                ALL.stream().sorted().collect(joining("|")),
                "计計汇匯계")
        + "|平均|中位数|最[大小高低]|目标";
  }

  boolean namesTotal() {
    return compareTo(PART) >= 0;
  }

  /** Spares nearly every text the patterns. */
  private static boolean isPossible(String text) {
    boolean inWord = false;
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      boolean letter = Character.isLetter(next);
      if (next >= FIRST_IDEOGRAPH
          ? IN_EVERY_CJK_LABEL.indexOf(next) >= 0
          : letter && !inWord && at + 2 < text.length() && STEMS.get(stem(text, at))) {
        return true;
      }
      inWord = letter;
    }
    return text.contains("umme");
  }

  /** A hash of the three letters from here. */
  private static int stem(String text, int start) {
    int hash = 0;
    for (int at = start; at < start + 3; at++) {
      hash = hash * 31 + Character.toLowerCase(text.charAt(at));
    }
    return hash & 0xffff;
  }

  private static boolean namesGroup(String text, TypedLine before) {
    return before.texts().stream()
        .filter(
            group -> group.length() > 1 && text.length() > group.length() && text.contains(group))
        .map(group -> text.replace(group, "").strip())
        .anyMatch(
            rest -> rest.equals("in all") || (!rest.isEmpty() && of(rest).compareTo(WORD) >= 0));
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }
}
