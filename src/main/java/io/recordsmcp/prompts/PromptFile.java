package io.recordsmcp.prompts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A file under prompts/: a description, then lines of {@code - argument: what it is}, then, after a
 * line of three dashes, a body.
 */
public record PromptFile(String description, Map<String, String> arguments, String body) {
  public static PromptFile load(String name) {
    String[] headAndBody = read(name).split("\n---\n", 2);
    List<String> description = new ArrayList<>();
    Map<String, String> arguments = new LinkedHashMap<>();
    for (String line : headAndBody[0].strip().lines().toList()) {
      if (line.startsWith("- ")) {
        arguments.put(
            line.substring(2, line.indexOf(':')), line.substring(line.indexOf(':') + 1).strip());
      } else if (!line.isBlank()) {
        description.add(line);
      }
    }
    return new PromptFile(
        String.join(" ", description),
        arguments,
        headAndBody.length > 1 ? headAndBody[1].strip() : "");
  }

  public static String read(String name) {
    try (InputStream text =
        requireNonNull(PromptFile.class.getResourceAsStream("/prompts/" + name + ".md"), name)) {
      return new String(text.readAllBytes(), UTF_8).replace("\r\n", "\n").strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
