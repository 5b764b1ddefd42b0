package io.recordsmcp.render;

import static java.util.stream.Collectors.joining;

import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A status line, then a table without padding, or lists of fields. No value can leave its line or
 * cell.
 */
final class MarkdownLayout implements Layout {
  private static final String NULL = "NULL";

  private final List<Answer.Column> columns;
  private final boolean asFieldLists;

  MarkdownLayout(List<Answer.Column> columns, boolean asFieldLists) {
    this.columns = columns;
    this.asFieldLists = asFieldLists;
  }

  @Override
  public int shortValue() {
    return 300;
  }

  @Override
  public String entry(Answer.Entry entry, Truncator truncator) {
    if (!asFieldLists) {
      return line(
          columns.stream()
              .map(
                  column ->
                      entry.values().containsKey(column.name())
                          ? cell(entry.values().get(column.name()), truncator)
                          : ""));
    }
    Optional<JsonNode> vendorsOwn = entry.vendorsOwn().filter(truncator::admits);
    String fields =
        entry.values().entrySet().stream()
            .filter(
                field -> vendorsOwn.isEmpty() || List.of("_object", "_id").contains(field.getKey()))
            .map(
                field ->
                    "\n- "
                        + escape(field.getKey(), true)
                        + ": "
                        + cell(field.getValue(), truncator))
            .collect(joining());
    return "\n"
        + fields
        + vendorsOwn.map(markdown -> "\n\n" + markdown.asString().strip()).orElse("");
  }

  @Override
  public String document(Frame frame, List<String> entries) {
    StringBuilder text = new StringBuilder(frame.headline());
    frame.warnings().forEach(warning -> text.append(' ').append(escape(warning, false)));
    if (!asFieldLists && !columns.isEmpty()) {
      text.append('\n').append(line(columns.stream().map(column -> escape(column.name(), true))));
      text.append(line(columns.stream().map(column -> "-")));
    }
    text.append(String.join(asFieldLists ? "\n\n---" : "", entries));
    text.append(frame.notes().isEmpty() ? "" : "\n");
    frame.notes().forEach(note -> text.append('\n').append(escape(note, false)));
    return text.toString();
  }

  private static String line(Stream<String> cells) {
    return cells.collect(joining("|", "\n|", "|"));
  }

  private static String cell(@Nullable Object value, Truncator truncator) {
    if (value == null) {
      return NULL;
    }
    return value.equals(NULL) ? '"' + NULL + '"' : escape(truncator.text(value), true);
  }

  /**
   * Leaves no line break, tag or link; in a cell, no bar either. Outside cells, SQL stays fit to
   * copy.
   */
  private static String escape(String text, boolean inCell) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int index = 0; index < text.length(); index++) {
      char current = text.charAt(index);
      char next = index + 1 < text.length() ? text.charAt(index + 1) : ' ';
      boolean opensTag =
          current == '<' && ((next < 128 && Character.isLetter(next)) || "/!?".indexOf(next) >= 0);
      boolean opensLink = current == '(' && index > 0 && text.charAt(index - 1) == ']';
      if (opensTag || opensLink || (inCell && (current == '|' || current == '\\'))) {
        escaped.append('\\').append(current);
      } else if (Character.isISOControl(current) || current == '\u2028' || current == '\u2029') {
        escaped.append(control(current));
      } else {
        escaped.append(current);
      }
    }
    return escaped.toString();
  }

  private static String control(char character) {
    return switch (character) {
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default -> "\\u" + HexFormat.of().toHexDigits(character);
    };
  }
}
