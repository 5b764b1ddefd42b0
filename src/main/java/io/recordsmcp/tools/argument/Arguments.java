package io.recordsmcp.tools.argument;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** A call's arguments, read as models really send them. */
public final class Arguments {
  private static final int MOST_CHARS = 100_000;
  private static final int MOST_ITEMS = 500;

  /** An unknown argument with any other value may be a filter, as in {@code "status": "none"}. */
  private static final Set<String> NULL = Set.of("", "null");

  private static final Set<String> ABSENT = Set.of("", "null", "none", "undefined", "\"\"", "''");

  /** What n8n and other agent hosts add to each call for their own use. */
  private static final Set<String> BOOKKEEPING =
      Set.of("toolcallid", "sessionid", "chatinput", "meta", "taskprogress", "waitforprevious");

  private final JsonNode values;

  /** An unknown argument is an error: ignoring a filter would give a wrong answer. */
  public Arguments(JsonNode given, List<Parameter> parameters) {
    this.values = given.isString() ? Json.tryParse(given.asString()) : given;
    if (!values.isObject() && !Json.isAbsent(given)) {
      throw new RecordsException(INVALID_REQUEST, "The arguments must be a JSON object.");
    }
    List<String> names = parameters.stream().map(Parameter::name).toList();
    for (String name : values.propertyNames()) {
      if (!names.contains(name) && !isEmpty(values.path(name), NULL) && !isBookkeeping(name)) {
        throw new RecordsException(
            INVALID_REQUEST,
            "Unknown argument \"%s\".%s This tool takes: %s."
                .formatted(
                    Texts.oneLine(name, 100),
                    Spelling.didYouMean(name, names),
                    String.join(", ", names)));
      }
    }
  }

  /** "null" is a word here: someone may be searching for it. */
  public String required(Parameter parameter) {
    JsonNode value = values.path(parameter.name());
    String text = Json.isAbsent(value) ? "" : scalar(parameter, value);
    if (text.isBlank()) {
      throw invalid(parameter, "is required");
    }
    return text;
  }

  public Optional<String> text(Parameter parameter) {
    JsonNode value = values.path(parameter.name());
    return isAbsent(value) ? Optional.empty() : Optional.of(scalar(parameter, value).strip());
  }

  /** The enum's constants are the parameter's choices, in capitals. */
  public <E extends Enum<E>> E choice(Parameter parameter, Class<E> type) {
    String chosen = text(parameter).orElse(parameter.choices().get(0));
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> lettersOf(constant.name()).equals(lettersOf(chosen)))
        .findFirst()
        .orElseThrow(
            () -> invalid(parameter, "must be one of: " + String.join(", ", parameter.choices())));
  }

  public boolean flag(Parameter parameter) {
    return switch (Texts.fold(text(parameter).orElse("false"))) {
      case "true", "1", "yes" -> true;
      case "false", "0", "no" -> false;
      default -> throw invalid(parameter, "must be true or false");
    };
  }

  /** A larger number means "as many as possible", and becomes {@code most}. */
  public OptionalInt positive(Parameter parameter, int most) {
    Optional<String> text = text(parameter).map(number -> number.replaceFirst("\\.0*$", ""));
    if (text.isPresent() && !text.get().matches("0{0,9}[1-9]\\d{0,17}")) {
      throw invalid(parameter, "must be a whole number of 1 or more");
    }
    return text.stream()
        .mapToInt(digits -> (int) Math.min(most, Long.parseLong(digits)))
        .findFirst();
  }

  /** An array, an array as JSON text, or one string of names with commas between them. */
  public List<String> list(Parameter parameter) {
    JsonNode value = values.path(parameter.name());
    if (!value.isArray() && !isAbsent(value)) {
      String text = scalar(parameter, value);
      JsonNode parsed = Json.tryParse(text);
      value = parsed.isArray() ? parsed : Json.array(List.of(text.split(",", -1)));
    }
    if (value.size() > MOST_ITEMS) {
      throw tooLarge(parameter, MOST_ITEMS + " items");
    }
    return value
        .valueStream()
        .filter(item -> !isAbsent(item))
        .map(item -> scalar(parameter, item).strip())
        .distinct()
        .toList();
  }

  /** One string as it is, or the strings of an array, which may be JSON text. */
  public List<String> texts(Parameter parameter) {
    JsonNode value = values.path(parameter.name());
    return value.isArray() || Json.tryParse(Json.text(value)).isArray()
        ? list(parameter)
        : text(parameter).stream().toList();
  }

  private static String scalar(Parameter parameter, JsonNode value) {
    if (value.isArray() && value.size() == 1) {
      return scalar(parameter, value.path(0));
    }
    if (value.isContainer()) {
      throw invalid(
          parameter,
          parameter.kind() == Parameter.Kind.ARRAY
              ? "must be an array of strings"
              : "must be a single " + Texts.fold(parameter.kind().name()));
    }
    String text = Json.text(value);
    if (text.length() > MOST_CHARS) {
      throw tooLarge(parameter, Texts.number(MOST_CHARS) + " characters");
    }
    return text;
  }

  /** {@code action} and {@code tool} could be filters too, so they count only as n8n sends them. */
  private boolean isBookkeeping(String name) {
    return switch (name) {
      case "action" -> Json.text(values.path(name)).equals("sendMessage");
      case "tool" -> values.has("toolCallId");
      default -> BOOKKEEPING.contains(lettersOf(name));
    };
  }

  private static boolean isAbsent(JsonNode value) {
    return isEmpty(value, ABSENT);
  }

  /** Whether it holds nothing but these words, however it is wrapped in arrays or JSON text. */
  private static boolean isEmpty(JsonNode value, Set<String> words) {
    if (value.isContainer()) {
      return value.isEmpty()
          || (value.isArray() && value.valueStream().allMatch(item -> isEmpty(item, words)));
    }
    String text = Texts.fold(Json.text(value).strip());
    if (text.startsWith("[") || text.startsWith("{")) {
      JsonNode parsed = Json.tryParse(text);
      return parsed.isContainer() && isEmpty(parsed, words);
    }
    return words.contains(text);
  }

  private static String lettersOf(String choice) {
    return Texts.fold(choice).replace("-", "").replace("_", "");
  }

  private static RecordsException invalid(Parameter parameter, String problem) {
    return new RecordsException(
        INVALID_REQUEST, "The argument " + parameter.name() + " " + problem + ".");
  }

  private static RecordsException tooLarge(Parameter parameter, String limit) {
    return new RecordsException(
        LIMIT_EXCEEDED,
        "The argument %s may hold at most %s. Shorten it.".formatted(parameter.name(), limit));
  }
}
