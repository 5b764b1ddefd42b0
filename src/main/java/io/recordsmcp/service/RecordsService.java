package io.recordsmcp.service;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.resources.ResourceTemplate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** All that the server offers, for a transport to adapt. Calls block, and run on many threads. */
public interface RecordsService {
  /**
   * A read-only tool. The schema is JSON Schema; {@link #callTool} reads arguments more leniently.
   */
  record ToolDefinition(String name, String description, ObjectNode inputSchema) {}

  /**
   * A tool's one text block.
   *
   * @param objects the objects that were read, as {@code source.object}, for the audit log
   * @param rows how many rows the text holds
   */
  record Result(String text, Optional<ErrorCode> error, List<String> objects, int rows) {
    public static Result failure(RecordsException failure) {
      return new Result(failure.getMessage(), Optional.of(failure.code()), List.of(), 0);
    }
  }

  /**
   * An MCP App: a page, the tool whose calls it draws, and the tool from which it gets its rows.
   */
  record App(String uri, Supplier<String> html, ToolDefinition tool, ToolDefinition pageTool) {}

  String instructions();

  List<ToolDefinition> tools();

  /** Only for clients that can draw them. {@link #callTool} takes their tools too. */
  default List<App> apps() {
    return List.of();
  }

  /** Never throws: every failure is a result that is safe to show. */
  Result callTool(String name, JsonNode arguments, Caller caller, Call call);

  List<Prompt> prompts();

  /**
   * The text of the prompt's one user message. Throws a RecordsException for a wrong name or
   * argument.
   */
  String promptText(String name, Map<String, String> arguments);

  List<ResourceTemplate> resourceTemplates();

  /** Markdown. Never throws; an unknown URI fails with NOT_FOUND. */
  Result readResource(String uri, Caller caller, Call call);
}
