package io.recordsmcp.text;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;

public final class Texts {
  private static final Pattern BREAKS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp} ]+");

  private Texts() {}

  /** The form in which two names or keywords are compared without regard to letter case. */
  public static String fold(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  /** Makes someone else's text safe to quote inside one line of a message or a log. */
  public static String oneLine(String text, int maxLength) {
    String line = BREAKS.matcher(text).replaceAll(" ").strip();
    return line.length() <= maxLength ? line : prefix(line, maxLength) + "…";
  }

  /** At most {@code length} chars from the start, never half of a surrogate pair. */
  public static String prefix(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    boolean splitsPair = length > 0 && Character.isHighSurrogate(text.charAt(length - 1));
    return text.substring(0, splitsPair ? length - 1 : length);
  }

  public static String number(long number) {
    return number >= 0 && number < 1_000
        ? Long.toString(number)
        : String.format(Locale.ROOT, "%,d", number);
  }

  /** "1 row", "1,204 rows". */
  public static String count(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  /** A comma-separated list that names at most {@code most} items and counts the rest. */
  public static String list(Collection<String> items, int most) {
    String named = items.stream().limit(most).collect(joining(", "));
    return items.size() <= most ? named : named + " and " + number(items.size() - most) + " more";
  }

  /** Whether the text has another spelling in upper or lower case. */
  public static boolean hasLetterCase(String text) {
    return !fold(text).equals(text.toUpperCase(Locale.ROOT));
  }
}
