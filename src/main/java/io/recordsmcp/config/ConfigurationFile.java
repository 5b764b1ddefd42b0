package io.recordsmcp.config;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;
import tools.jackson.dataformat.yaml.YAMLFactory;
import tools.jackson.dataformat.yaml.YAMLParser;

/** Finds the configuration file and reads its YAML. */
public final class ConfigurationFile {
  private static final Pattern PLACE = Pattern.compile("line \\d+, column \\d+");

  private ConfigurationFile() {}

  /** The flag's file, else the variable's, else the default one if it exists. */
  public static Optional<Path> locate(Optional<String> flag, Map<String, String> environment) {
    Path usual = Path.of(home(environment), ".config", "records-mcp", "config.yaml");
    return flag.or(
            () ->
                Optional.ofNullable(environment.get("RECORDS_MCP_CONFIG"))
                    .filter(name -> !name.isBlank()))
        .map(Path::of)
        .or(() -> Optional.of(usual).filter(Files::exists));
  }

  public static Section read(Path file, Map<String, String> environment) {
    try {
      return parse(
          Files.readString(file), environment, requireNonNull(file.toAbsolutePath().getParent()));
    } catch (NoSuchFileException e) {
      throw new ConfigurationException("The configuration file " + file + " does not exist.");
    } catch (IOException e) {
      throw new ConfigurationException(
          "The configuration file " + file + " is not readable UTF-8 text.");
    }
  }

  public static Section parse(String yaml, Map<String, String> environment, Path folder) {
    try (JsonParser parser = new YAMLFactory().createParser(ObjectReadContext.empty(), yaml)) {
      JsonNode root = parser.nextToken() == null ? Json.object() : value(parser);
      return new Section("", root, environment, folder);
    } catch (JacksonException e) {
      // The parser's own message quotes the line, which may hold a secret.
      Matcher place = PLACE.matcher(String.valueOf(e.getMessage()));
      throw new ConfigurationException(
          "The configuration is not valid YAML"
              + (place.find() ? " near " + place.group() : "")
              + ". Inside {…} or […], write a variable in quotes: \"${NAME}\".");
    }
  }

  /** A configuration that was put together in memory. */
  public static Section of(ObjectNode root, Map<String, String> environment) {
    return new Section("", root, environment, Path.of("").toAbsolutePath());
  }

  static String home(Map<String, String> environment) {
    return environment.getOrDefault("HOME", System.getProperty("user.home"));
  }

  /** Keeps every scalar as it was written: YAML would read the secret 0123 as a number. */
  private static JsonNode value(JsonParser parser) {
    if (((YAMLParser) parser).isCurrentAlias()) {
      throw problemAt(parser, "YAML aliases are not supported; write the value out");
    }
    return switch (parser.currentToken()) {
      case START_OBJECT -> mapping(parser);
      case START_ARRAY -> list(parser);
      case VALUE_NULL -> NullNode.getInstance();
      default -> StringNode.valueOf(parser.getString());
    };
  }

  private static JsonNode mapping(JsonParser parser) {
    ObjectNode mapping = Json.object();
    while (parser.nextToken() == JsonToken.PROPERTY_NAME) {
      String key = parser.currentName();
      if (mapping.has(key)) {
        throw problemAt(parser, "the key " + key + " stands twice");
      }
      parser.nextToken();
      mapping.set(key, value(parser));
    }
    return mapping;
  }

  private static JsonNode list(JsonParser parser) {
    ArrayNode list = Json.array();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      list.add(value(parser));
    }
    return list;
  }

  private static ConfigurationException problemAt(JsonParser parser, String problem) {
    return new ConfigurationException(
        "Line "
            + parser.currentTokenLocation().getLineNr()
            + " of the configuration: "
            + problem
            + ".");
  }
}
