package io.recordsmcp.prompts;

import java.util.List;

/** An MCP prompt as it is listed. */
public record Prompt(String name, String description, List<Argument> arguments) {
  public record Argument(String name, String description, boolean required) {}
}
