package io.recordsmcp.render;

import java.util.List;

/**
 * One format. Entries are written one by one, so that the renderer can count them against the
 * budget.
 */
sealed interface Layout permits MarkdownLayout, JsonLayout, JsonLdLayout {
  /**
   * All that an answer says beside its entries.
   *
   * @param warnings the caveats and remarks, which belong in the first line
   */
  record Frame(AnswerStatus status, String headline, List<String> warnings, List<String> notes) {}

  /** Values no longer than this are not clipped to make room for more rows. */
  int shortValue();

  String entry(Answer.Entry entry, Truncator truncator);

  String document(Frame frame, List<String> entries);
}
