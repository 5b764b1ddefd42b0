package io.recordsmcp.source.files.layout;

import io.recordsmcp.text.Texts;
import java.lang.Character.UnicodeScript;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the form of a text shows. */
final class Labels {
  private static final Pattern NOTE =
      Pattern.compile(
          "(?is)\\*+ ?\\p{L}.*|[(（]?\\p{L}[\\p{L}\\d .'()（）]{0,30}(: |：|:$|:[^\\p{ASCII}]).*"
              + "|(exported|generated|printed) .*");
  private static final Pattern KNOWN_NOTE =
      Pattern.compile(
          "(?isu)[(（]?(notes?|remarks?|page|rows|records|(data"
              + " )?sources?|quellen?|hinweis|anmerkung|fuente|fonte|nota|примечание|источник|(applied"
              + " )?filters?( applied)?|\\p{L}+ed"
              + " (by|on|at)|[备備附]?[注註]|[说說]明|.{0,2}[来來]源|[制製填]表.{0,2}|[审審]核.?|(导出|打印).{0,2}|出典|出所|자료|출처)"
              + " ?\\d?[:：].*|(row|record) count:?( \\d+)?|(exported|generated|printed)"
              + " (by|on|at|from|\\d).*|\\*+ \\p{L}.*|page \\d+ of \\d+|[(（]?以下空白[)）]?");
  private static final Pattern FRAMED = Pattern.compile("([-=*#_~]{2,}).*\\1|【.*】");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final int FEWEST_WORDS_OF_A_SENTENCE = 5;

  private Labels() {}

  /** A footnote, or a label with a colon. So is many a name. */
  static boolean isNote(String text) {
    return NOTE.matcher(text).matches();
  }

  /** It begins as notes do: "Source:". */
  static boolean isKnownNote(String text) {
    return KNOWN_NOTE.matcher(text).matches();
  }

  static boolean isComment(String text) {
    return text.startsWith("#") && !text.startsWith("# of ");
  }

  static boolean isFence(String text) {
    return text.startsWith("```");
  }

  /** "== North ==". */
  static boolean isFramed(String text) {
    return FRAMED.matcher(text).matches();
  }

  static boolean isInCapitals(String text) {
    return Texts.hasLetterCase(text) && text.equals(text.toUpperCase(Locale.ROOT));
  }

  /**
   * Whether it is spelt unlike all the others: in capitals, with one, or with a colon at its end.
   */
  static boolean isSpeltUnlike(String text, List<String> others) {
    return Stream.<Predicate<String>>of(
            Labels::isInCapitals,
            word -> Character.isUpperCase(word.charAt(0)),
            word -> word.endsWith(":") || word.endsWith("："))
        .anyMatch(form -> form.test(text) && others.stream().noneMatch(form));
  }

  /** Prose, which a long name is not: most of a name's words have capitals. */
  static boolean isSentence(String text) {
    String[] words = text.split(" +", -1);
    long small =
        Stream.of(words)
            .filter(word -> !word.isEmpty() && Character.isLowerCase(word.charAt(0)))
            .count();
    return text.endsWith("。")
        || (words.length >= FEWEST_WORDS_OF_A_SENTENCE && small * 4 >= (words.length - 1) * 3L);
  }

  /** The same for the titles of page 1 and page 2. */
  static String withoutDigits(TypedLine line) {
    return DIGITS.matcher(String.join("\t", line.texts())).replaceAll("");
  }

  /** Of its first letter. Japanese mixes three, which count as one. */
  static UnicodeScript script(String text) {
    UnicodeScript script =
        UnicodeScript.of(text.codePoints().filter(Character::isLetter).findFirst().orElse('0'));
    return script == UnicodeScript.HIRAGANA || script == UnicodeScript.KATAKANA
        ? UnicodeScript.HAN
        : script;
  }
}
