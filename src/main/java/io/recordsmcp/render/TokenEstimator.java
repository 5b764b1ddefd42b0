package io.recordsmcp.render;

/**
 * Estimates tokens without a vocabulary, and errs on the high side. Counting four characters to a
 * token would be three times too low for digits and six for Chinese.
 */
public final class TokenEstimator {
  private TokenEstimator() {}

  public static int estimate(CharSequence text) {
    long quarters = 0;
    int consonants = 0;
    char previous = ' ';
    for (int index = 0; index < text.length(); index++) {
      char current = text.charAt(index);
      consonants = isLetter(current) && "aeiouAEIOU".indexOf(current) < 0 ? consonants + 1 : 0;
      // No word has many consonants in a row: that is a code, which breaks into short tokens.
      quarters += quarters(previous, current) + (consonants > 2 ? 3 : 0);
      previous = current;
    }
    return (int) Math.min(Integer.MAX_VALUE, (quarters + 3) / 4);
  }

  private static int quarters(char previous, char current) {
    if (current >= 'a' && current <= 'z') {
      return isLetter(previous) || previous == ' ' ? 1 : 4;
    }
    if (current >= 'A' && current <= 'Z') {
      return previous == ' ' || (previous >= 'A' && previous <= 'Z') ? 2 : 4;
    }
    if (current >= '0' && current <= '9') {
      return previous >= '0' && previous <= '9' ? 2 : 4;
    }
    return current < 0x800 ? 4 : 8;
  }

  private static boolean isLetter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
  }
}
