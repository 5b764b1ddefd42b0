package io.recordsmcp.testing;

import java.util.List;
import java.util.regex.Pattern;

/** Takes the examples out of a page of the manual, or out of a prompt. */
public final class Markdown {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w*)\n(.*?)\n```");

  private Markdown() {}

  /** The text of each code block in this language. */
  public static List<String> blocks(String markdown, String language) {
    return BLOCK
        .matcher(markdown)
        .results()
        .filter(block -> block.group(1).equals(language))
        .map(block -> block.group(2))
        .toList();
  }
}
