package io.recordsmcp.render;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Texts;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Fits an answer into the token budget. It gives up as little as it must, in this order: the ends
 * of long values, then rows (which the cursor leads to), and for a single row more of its values.
 */
public final class Renderer {
  private static final int SHORTEST_CLIP = 20;

  /**
   * A finished text.
   *
   * @param shown how many of the answer's entries the text holds
   */
  public record Rendered(String text, int shown) {}

  private final ValueFormatter values;
  private final ZoneId zone;
  private final int budget;

  public Renderer(ZoneId zone, int budget) {
    this.values = new ValueFormatter(zone);
    this.zone = zone;
    this.budget = budget;
  }

  public ZoneId zone() {
    return zone;
  }

  /** In tokens, as {@link TokenEstimator} counts them. */
  public int budget() {
    return budget;
  }

  /** More rows than this never fit. */
  public int mostRows() {
    return Math.max(1, budget / 3);
  }

  public Rendered render(Answer answer, Format format) {
    int all = answer.entries().size();
    AnswerStatus whole = answer.status().apply(all);
    boolean alone = all == 1 && whole.before() == 0 && whole.cursor().isEmpty();
    Layout layout =
        switch (format) {
          case MARKDOWN ->
              new MarkdownLayout(
                  answer.columns(), answer.wholeRecords() || (alone && whole.noun().equals("row")));
          case JSON -> new JsonLayout(answer.columns());
          case JSON_LD -> new JsonLdLayout(answer);
        };
    Optional<Rendered> rendered = mostRowsThatFit(answer, layout, Truncator.UNLIMITED);
    if (!answer.wholeRecords()
        && !alone
        && rendered.filter(page -> page.shown() == all).isEmpty()) {
      rendered = mostRowsThatFit(answer, layout, layout.shortValue());
    }
    return rendered.orElseGet(() -> firstRowTruncated(answer, layout));
  }

  private Optional<Rendered> mostRowsThatFit(Answer answer, Layout layout, int valueLimit) {
    Truncator truncator = new Truncator(values, valueLimit);
    List<String> entries = new ArrayList<>();
    List<Optional<String>> remarks = new ArrayList<>(List.of(Optional.empty()));
    List<Integer> costs = new ArrayList<>(List.of(0));
    for (Answer.Entry entry : answer.entries()) {
      String text = layout.entry(entry, truncator);
      int cost = costs.get(entries.size()) + TokenEstimator.estimate(text);
      if (cost > budget) {
        break;
      }
      entries.add(text);
      costs.add(cost);
      remarks.add(truncator.remark());
    }
    int shown = entries.size();
    while (shown > 0 || answer.entries().isEmpty()) {
      String text =
          layout.document(frame(answer, shown, remarks.get(shown)), entries.subList(0, shown));
      int excess = TokenEstimator.estimate(text) - budget;
      if (excess <= 0) {
        return Optional.of(new Rendered(text, shown));
      }
      if (shown == 0) {
        break;
      }
      for (int allowed = costs.get(shown) - excess; shown > 0 && costs.get(shown) > allowed; ) {
        shown--;
      }
    }
    return Optional.empty();
  }

  /** Searches for the longest values with which one row fits. */
  private Rendered firstRowTruncated(Answer answer, Layout layout) {
    Answer first =
        new Answer(
            answer.columns(),
            answer.entries().stream().limit(1).toList(),
            answer.wholeRecords(),
            answer.notes(),
            answer.status());
    Optional<Rendered> best = Optional.empty();
    for (int low = SHORTEST_CLIP, high = 4 * budget; low <= high; ) {
      int limit = (low + high) >>> 1;
      Optional<Rendered> attempt = mostRowsThatFit(first, layout, limit);
      if (attempt.isPresent()) {
        best = attempt;
        low = limit + 1;
      } else {
        high = limit - 1;
      }
    }
    return best.orElseThrow(
        () ->
            new RecordsException(
                LIMIT_EXCEEDED,
                "Not even one row of %s fits an answer of %s tokens. Select fewer columns, or raise limits.answer_tokens."
                    .formatted(
                        Texts.count(answer.columns().size(), "column"), Texts.number(budget))));
  }

  private Layout.Frame frame(Answer answer, int shown, Optional<String> clipping) {
    AnswerStatus status = answer.status().apply(shown);
    List<String> warnings =
        new ArrayList<>(
            withinShare(
                Stream.concat(status.caveats().stream(), status.remarks().stream()).toList()));
    clipping.ifPresent(warnings::add);
    return new Layout.Frame(status, status.headline(shown), warnings, withinShare(answer.notes()));
  }

  /** Words about the rows must not crowd out the rows. */
  private List<String> withinShare(List<String> sentences) {
    List<String> kept = new ArrayList<>();
    int left = budget / 4;
    for (String sentence : sentences) {
      int cost = TokenEstimator.estimate(sentence);
      if (cost > left) {
        kept.add(
            Texts.prefix(sentence, (int) ((long) sentence.length() * left / cost))
                + "… [more was left out for room]");
        break;
      }
      left -= cost;
      kept.add(sentence);
    }
    return kept;
  }
}
