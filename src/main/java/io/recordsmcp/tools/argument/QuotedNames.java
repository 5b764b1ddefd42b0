package io.recordsmcp.tools.argument;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a name that may be written as in SQL, since that is how get-schema shows it. */
public final class QuotedNames {
  private static final Pattern QUOTED_PART =
      Pattern.compile("(?<=^|\\.)(?:\"((?:[^\"]++|\"\")*+)\"|`([^`]*+)`)(?=\\.|$)");

  private QuotedNames() {}

  /** {@code local."my file"} becomes {@code local.my file}. */
  public static String unquoted(String name) {
    return QUOTED_PART
        .matcher(name)
        .replaceAll(
            part ->
                Matcher.quoteReplacement(
                    part.group(1) == null ? part.group(2) : part.group(1).replace("\"\"", "\"")));
  }
}
