package io.recordsmcp.source.files.layout;

import io.recordsmcp.text.Texts;
import java.lang.Character.UnicodeScript;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What the form of a row's words shows. The few known labels only add to other evidence. */
final class Labels {
  private static final String TOTALS = "(grand )?totals?|sum|summe|gesamt";
  private static final String SUBTOTALS = "sub-?total|zwischensumme";
  private static final String IN_CHINESE = "[合总小總]\\h*[计計]|汇总";
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(%s|%s|%s)\\h*[:：]?".formatted(TOTALS, SUBTOTALS, IN_CHINESE));
  private static final Pattern HOLDS_TOTAL =
      Pattern.compile(
          "(?i)\\b(%s|%s)\\b|%s|\\b(total|gesamt)|summe\\b"
              .formatted(TOTALS, SUBTOTALS, IN_CHINESE));
  private static final Pattern HOLDS_SUBTOTAL = Pattern.compile("(?i)" + SUBTOTALS + "|小[计計]");
  private static final Pattern NOTE =
      Pattern.compile(
          "(?is)\\*+ ?\\p{L}.*|[(（]?\\p{L}[\\p{L}\\d .'()（）]{0,30}(: |：|:$|:[^\\p{ASCII}]).*"
              + "|(exported|generated|printed) .*");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final int SHORTEST_SENTENCE = 16;

  enum Likeness {
    ALIKE,
    NEUTRAL,
    UNLIKE
  }

  private Labels() {}

  static boolean isTotal(String text) {
    return text.length() < 16 && TOTAL.matcher(text).matches();
  }

  static boolean holdsTotal(String text) {
    return HOLDS_TOTAL.matcher(text).find();
  }

  static boolean holdsSubtotal(String text) {
    return HOLDS_SUBTOTAL.matcher(text).find();
  }

  /** A footnote, or a label with a colon. */
  static boolean isNote(String text) {
    return NOTE.matcher(text).matches();
  }

  static boolean isComment(String text) {
    return text.startsWith("#") && !text.startsWith("# of ");
  }

  static boolean isFence(String text) {
    return text.startsWith("```");
  }

  /** The same for the titles of page 1 and page 2. */
  static String withoutDigits(TypedLine line) {
    return DIGITS.matcher(String.join("\t", line.texts())).replaceAll("");
  }

  /** Whether a text follows a pattern that all the others of its column follow, or breaks one. */
  static Likeness likeness(String text, List<String> others) {
    if (others.contains(text)) {
      return Likeness.ALIKE;
    }
    if (others.size() < 2) {
      return Likeness.NEUTRAL;
    }
    List<Predicate<String>> patterns = new ArrayList<>();
    String one = others.get(0);
    patterns.add(other -> DIGITS.matcher(other).find());
    patterns.add(other -> other.length() == 1);
    patterns.add(other -> other.length() > 2 && other.regionMatches(0, one, 0, 3));
    if (others.size() > 2 || script(one) == UnicodeScript.HAN) {
      patterns.add(other -> other.endsWith(one.substring(one.length() - 1)));
    }
    patterns.removeIf(pattern -> !others.stream().allMatch(pattern));
    if (!patterns.isEmpty()) {
      return patterns.stream().anyMatch(pattern -> pattern.test(text))
          ? Likeness.ALIKE
          : Likeness.UNLIKE;
    }
    boolean unlike =
        others.stream().allMatch(other -> script(other) != script(text))
            || others.stream().allMatch(other -> letterCase(other) != letterCase(text))
            || (text.matches(".*[:：\\]】]") && others.stream().noneMatch(Labels::isNote));
    return unlike ? Likeness.UNLIKE : Likeness.NEUTRAL;
  }

  /** Much longer than anything else in its column. */
  static boolean isSentence(String text, List<String> others) {
    return width(text) >= SHORTEST_SENTENCE
        && others.stream().allMatch(other -> width(text) > 2 * width(other));
  }

  /** Of its first letter. Japanese mixes three, which count as one. */
  static UnicodeScript script(String text) {
    UnicodeScript script =
        UnicodeScript.of(text.codePoints().filter(Character::isLetter).findFirst().orElse('0'));
    return script == UnicodeScript.HIRAGANA || script == UnicodeScript.KATAKANA
        ? UnicodeScript.HAN
        : script;
  }

  /** 0 for lower case or none, 1 for a capital, 2 for a word in capitals. */
  private static int letterCase(String text) {
    if (text.length() > 3
        && Texts.hasLetterCase(text)
        && text.equals(text.toUpperCase(Locale.ROOT))) {
      return 2;
    }
    return Character.isUpperCase(text.charAt(0)) ? 1 : 0;
  }

  static int width(String text) {
    return text.codePoints().map(point -> Character.isIdeographic(point) ? 2 : 1).sum();
  }
}
