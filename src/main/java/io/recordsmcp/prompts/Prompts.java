package io.recordsmcp.prompts;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The MCP prompts. A body writes an argument as {{name}}; inside SQL as "{{name}}" or '{{name}}'.
 */
public final class Prompts {
  private static final List<String> NAMES =
      List.of("explore-source", "inspection-report", "audit-tags-property");
  private static final Pattern PLACEHOLDER = Pattern.compile("(['\"]?)\\{\\{(\\w+)}}\\1");
  private static final int LONGEST_ARGUMENT = 300;

  private Prompts() {}

  public static List<Prompt> list() {
    return NAMES.stream().map(Prompts::describe).toList();
  }

  public static String fill(String name, Map<String, String> arguments) {
    if (!NAMES.contains(name)) {
      throw new RecordsException(
          NOT_FOUND, "Unknown prompt. Prompts: " + String.join(", ", NAMES) + ".");
    }
    return PLACEHOLDER
        .matcher(PromptFile.load("mcp/" + name).body())
        .replaceAll(
            match ->
                Matcher.quoteReplacement(quote(match.group(1), value(match.group(2), arguments))));
  }

  private static Prompt describe(String name) {
    PromptFile text = PromptFile.load("mcp/" + name);
    return new Prompt(
        name,
        text.description(),
        text.arguments().entrySet().stream()
            .map(argument -> new Prompt.Argument(argument.getKey(), argument.getValue(), true))
            .toList());
  }

  private static String value(String argument, Map<String, String> arguments) {
    String value = Objects.requireNonNullElse(arguments.get(argument), "");
    if (value.isBlank() || value.length() > LONGEST_ARGUMENT) {
      throw new RecordsException(
          INVALID_REQUEST,
          "This prompt needs the argument %s, of at most %d characters."
              .formatted(argument, LONGEST_ARGUMENT));
    }
    return Texts.oneLine(value, LONGEST_ARGUMENT);
  }

  private static String quote(String mark, String value) {
    return switch (mark) {
      case "'" -> SqlText.literal(value);
      case "\"" -> SqlText.name(value);
      default -> value;
    };
  }
}
