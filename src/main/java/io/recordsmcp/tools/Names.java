package io.recordsmcp.tools;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a name that may be written as in SQL, since that is how get-schema shows it. */
final class Names {
  private static final Pattern QUOTED_PART =
      Pattern.compile("(?<=^|\\.)(?:\"((?:[^\"]++|\"\")*+)\"|`([^`]*+)`)(?=\\.|$)");

  private Names() {}

  /** {@code local."my file"} becomes {@code local.my file}. */
  static String unquoted(String name) {
    return QUOTED_PART
        .matcher(name)
        .replaceAll(
            part ->
                Matcher.quoteReplacement(
                    part.group(1) == null ? part.group(2) : part.group(1).replace("\"\"", "\"")));
  }
}
