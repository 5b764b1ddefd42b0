package io.recordsmcp.render;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * How a page stands to the whole truth: what its first line must say.
 *
 * @param noun what is counted: "row", "hit"
 * @param before how many were on earlier pages
 * @param unread where a scan stopped short, as in "in the first 200,000 of 512,330 records"; else
 *     empty
 * @param advice what to do about that other than going on; else empty
 * @param caveats why the answer may be wrong or lack something
 * @param remarks what a reader must know of an answer that is exact
 * @param delivered the rows that went to a file or a chart, as in "800 rows", where the line is
 *     about those; else empty
 */
public record AnswerStatus(
    String noun,
    long before,
    OptionalLong total,
    Optional<String> cursor,
    String unread,
    String advice,
    List<String> caveats,
    List<String> remarks,
    String delivered) {

  public AnswerStatus(
      String noun,
      long before,
      OptionalLong total,
      Optional<String> cursor,
      String unread,
      String advice,
      List<String> caveats,
      List<String> remarks) {
    this(noun, before, total, cursor, unread, advice, caveats, remarks, "");
  }

  /** For rows that are not in the answer's text, which holds at most a sample of them. */
  public static AnswerStatus ofDelivered(String rows, List<String> caveats, List<String> remarks) {
    return new AnswerStatus(
        "", 0, OptionalLong.empty(), Optional.empty(), "", "", caveats, remarks, rows);
  }

  boolean isPartial() {
    return !unread.isEmpty() || !caveats.isEmpty();
  }

  String status() {
    if (isPartial()) {
      return "partial";
    }
    return cursor.isPresent() ? "more" : "complete";
  }

  /** The first line, up to the caveats and remarks. */
  String headline(int shown) {
    if (!delivered.isEmpty()) {
      return (isPartial() ? "PARTIAL: " : "Complete: ") + delivered + ".";
    }
    if (!unread.isEmpty()) {
      long found = before + shown;
      return "PARTIAL: %s %s %s. Continue with cursor \"%s\"%s."
          .formatted(
              Texts.number(found),
              found == 1 ? "match" : "matches",
              unread,
              cursor.orElseThrow(),
              advice.isEmpty() ? "" : ", or " + advice);
    }
    String range =
        Texts.number(before + 1)
            + "-"
            + Texts.number(before + shown)
            + total.stream().mapToObj(all -> " of " + Texts.number(all)).collect(joining());
    String more = cursor.map(next -> " More: repeat with cursor \"" + next + "\".").orElse("");
    if (cursor.isPresent() && !isPartial()) {
      return "Rows " + range + "." + more;
    }
    String extent =
        shown == 0 || (before == 0 && cursor.isEmpty())
            ? Texts.count(shown, (before == 0 ? "" : "more ") + noun)
            : noun + "s " + range;
    return (isPartial() ? "PARTIAL: " : "Complete: ") + extent + "." + more;
  }
}
