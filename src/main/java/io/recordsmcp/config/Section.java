package io.recordsmcp.config;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * One mapping of the configuration, which knows its own path for error messages. Reading a value
 * checks it, and replaces each {@code ${NAME}} with that environment variable.
 */
public final class Section {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Za-z_][A-Za-z0-9_]*)}");

  private final String path;
  private final JsonNode node;
  private final Map<String, String> environment;
  private final Path folder;
  private final List<String> readElsewhere;

  Section(String path, JsonNode node, Map<String, String> environment, Path folder) {
    this(path, node, environment, folder, List.of());
  }

  private Section(
      String path,
      JsonNode node,
      Map<String, String> environment,
      Path folder,
      List<String> readElsewhere) {
    this.readElsewhere = readElsewhere;
    this.path = path;
    this.node = node;
    this.environment = environment;
    this.folder = folder;
    if (!Json.isAbsent(node) && !node.isObject()) {
      throw new ConfigurationException(
          (path.isEmpty() ? "The configuration" : path) + ": expected keys with values.");
    }
  }

  /** Call this first, so that a misspelt key is reported as that and not as a missing one. */
  public void allowOnly(String... keys) {
    List<String> allowed = Stream.concat(Stream.of(keys), readElsewhere.stream()).toList();
    for (String key : keys()) {
      if (!allowed.contains(key)) {
        throw invalid(
            key,
            "unknown key."
                + Spelling.didYouMean(key, allowed)
                + " Valid here: "
                + String.join(", ", allowed)
                + ".");
      }
    }
  }

  /** This section for a reader that need not know these keys, because another one reads them. */
  public Section without(String... keys) {
    return new Section(
        path,
        node,
        environment,
        folder,
        Stream.concat(readElsewhere.stream(), Stream.of(keys)).toList());
  }

  public List<String> keys() {
    return List.copyOf(node.propertyNames());
  }

  public boolean flag(String key, boolean otherwise) {
    String text = Texts.fold(optionalText(key).orElse(String.valueOf(otherwise)).strip());
    if (!text.equals("true") && !text.equals("false")) {
      throw invalid(key, "expected true or false.");
    }
    return text.equals("true");
  }

  public boolean has(String key) {
    return node.hasNonNull(key);
  }

  /** Whether a value anywhere in it holds {@code ${variable}}. */
  public boolean refersTo(String variable) {
    return node.toString().contains("${" + variable + "}");
  }

  /** An empty section when the key is absent. */
  public Section section(String key) {
    return new Section(pathOf(key), node.path(key), environment, folder);
  }

  public List<Section> sections(String key) {
    JsonNode list = node.path(key);
    if (has(key) && !list.isArray()) {
      throw invalid(key, "expected a list.");
    }
    return IntStream.range(0, list.size())
        .mapToObj(
            index ->
                new Section(pathOf(key) + "[" + index + "]", list.path(index), environment, folder))
        .toList();
  }

  public Optional<String> optionalText(String key) {
    return has(key) ? Optional.of(expand(key, node.path(key))) : Optional.empty();
  }

  public String text(String key) {
    return optionalText(key)
        .filter(text -> !text.isBlank())
        .orElseThrow(() -> invalid(key, "a value is required."));
  }

  public Secret secret(String key) {
    String secret = text(key).strip();
    if (secret.chars().anyMatch(Character::isISOControl)) {
      throw invalid(key, "holds a line break or another control character.");
    }
    return new Secret(secret);
  }

  /** A list; one value counts as a list of one. */
  public List<String> texts(String key) {
    JsonNode list = node.path(key);
    return list.isArray()
        ? list.valueStream().map(item -> expand(key, item)).toList()
        : optionalText(key).stream().toList();
  }

  public OptionalInt integer(String key, int least, int most) {
    if (!has(key)) {
      return OptionalInt.empty();
    }
    String digits = text(key).strip().replace("_", "");
    if (!digits.matches("\\d{1,10}")
        || Long.parseLong(digits) < least
        || Long.parseLong(digits) > most) {
      throw invalid(
          key,
          "expected a whole number from %s to %s."
              .formatted(Texts.number(least), Texts.number(most)));
    }
    return OptionalInt.of(Integer.parseInt(digits));
  }

  /** An http or https address, without a slash at its end. */
  public Optional<URI> url(String key) {
    return optionalText(key).map(text -> parseUrl(key, text));
  }

  /** A path; a relative one starts at the configuration file's folder. */
  public Path file(String key) {
    String text = text(key);
    try {
      if (text.equals("~") || text.startsWith("~/")) {
        return Path.of(ConfigurationFile.home(environment) + text.substring(1));
      }
      return folder.resolve(text).normalize();
    } catch (InvalidPathException e) {
      throw invalid(key, "not a path that this system's locale can name: " + e.getReason() + ".");
    }
  }

  public ConfigurationException invalid(String key, String problem) {
    return new ConfigurationException(pathOf(key) + ": " + problem);
  }

  /** A value of any shape, with its variables replaced. */
  JsonNode expanded(String key) {
    return node.path(key).isObject()
        ? Json.array().addAll(section(key).keys().stream().map(section(key)::expanded).toList())
        : Json.array(texts(key));
  }

  Map<String, String> environment() {
    return environment;
  }

  private URI parseUrl(String key, String text) {
    String expected = "expected an address such as https://host or http://host:8080/prefix.";
    try {
      URI url = new URI(text.strip().replaceAll("/+$", ""));
      boolean web = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
      if (!web || url.getHost() == null || url.getUserInfo() != null) {
        throw invalid(key, expected);
      }
      return url;
    } catch (URISyntaxException e) {
      throw invalid(key, expected);
    }
  }

  private String expand(String key, JsonNode value) {
    if (!value.isValueNode()) {
      throw invalid(key, "expected a single value.");
    }
    return VARIABLE
        .matcher(Json.text(value))
        .replaceAll(match -> Matcher.quoteReplacement(variable(key, match.group(1))));
  }

  private String variable(String key, String name) {
    String value = environment.get(name);
    if (value == null) {
      throw invalid(key, "the environment variable " + name + " is not set.");
    }
    return value;
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }
}
