package io.recordsmcp.render;

import io.recordsmcp.text.Texts;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Cuts values to a length, with a mark, and remembers whether it had to. */
final class Truncator {
  static final int UNLIMITED = Integer.MAX_VALUE;

  private final ValueFormatter values;
  private final int limit;
  private boolean clipped;

  /**
   * @param limit in code points, as SQL's substr counts
   */
  Truncator(ValueFormatter values, int limit) {
    this.values = values;
    this.limit = limit;
  }

  String text(Object value) {
    String text = values.text(value);
    return isLong(text) ? truncate(text) : text;
  }

  JsonNode json(@Nullable Object value, boolean isId) {
    boolean mayBeLong = value instanceof String || ValueFormatter.isNested(value);
    return value != null && mayBeLong && isLong(values.text(value))
        ? values.json(text(value), false)
        : values.json(value, isId);
  }

  /** Whether a vendor's own rendering, which cannot be cut, is short enough to be shown. */
  boolean admits(JsonNode whole) {
    return limit == UNLIMITED || !isLong(whole.toString());
  }

  Optional<String> remark() {
    return Optional.of(
            "Long values are clipped at …[+N chars]: select that row alone, or substr(field::VARCHAR, %d), for the rest."
                .formatted(limit + 1L))
        .filter(remark -> clipped);
  }

  private boolean isLong(String text) {
    return text.length() > limit && text.codePointCount(0, text.length()) > limit;
  }

  private String truncate(String text) {
    clipped = true;
    int end = text.offsetByCodePoints(0, limit);
    return text.substring(0, end)
        + "…[+"
        + Texts.number(text.codePointCount(end, text.length()))
        + " chars]";
  }
}
