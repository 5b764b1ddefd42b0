package io.recordsmcp.cli;

import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.access.Caller;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One tool call, printed. */
final class ToolCommand {
  /** The argument that each tool takes without a flag. */
  static final Map<String, String> OPERANDS =
      Map.of("query", "sql", "search", "query", "get-schema", "object");

  private ToolCommand() {}

  static int run(CommandLine line, Terminal terminal) {
    if (line.command().equals("query") && line.flag("output").isPresent()) {
      return ExportCommand.run(line, terminal);
    }
    try (Application application = new Application(line, terminal)) {
      RecordsService.ToolDefinition tool =
          application.service().tools().stream()
              .filter(candidate -> candidate.name().equals(line.command()))
              .findFirst()
              .orElseThrow();
      ObjectNode arguments = arguments(line, tool.inputSchema());
      if (!tool.name().equals("get-schema")) {
        application.warmUp();
      }
      ProgressLine progress = new ProgressLine(terminal);
      RecordsService.Result result;
      // A conversion would end with this process, so the call is repeated until it is done.
      do {
        result =
            application
                .service()
                .callTool(tool.name(), arguments, Caller.LOCAL, application.newCall(progress));
      } while (result.error().equals(Optional.of(TIMED_OUT))
          && application.store().conversions().delayedACall());
      progress.erase();
      (result.error().isPresent() ? terminal.err() : terminal.out()).println(result.text());
      return result.error().isPresent() ? Main.FAILURE : Main.SUCCESS;
    }
  }

  private static ObjectNode arguments(CommandLine line, JsonNode schema) {
    line.allowOnly(
        line.command().equals("search") ? Integer.MAX_VALUE : 1,
        schema.path("properties").propertyNames());
    ObjectNode arguments = Json.object();
    line.flags()
        .forEach(
            (name, values) ->
                arguments.set(
                    name,
                    values.size() == 1
                        ? Json.MAPPER.stringNode(values.get(0))
                        : Json.array(values)));
    arguments.remove("config");
    if (!line.operands().isEmpty()) {
      arguments.put(OPERANDS.get(line.command()), String.join(" ", line.operands()));
    }
    if (schema.path("required").valueStream().anyMatch(name -> !arguments.has(name.asString()))) {
      throw new UsageException(
          line.command() + " needs its " + (line.command().equals("query") ? "SQL." : "keywords."));
    }
    return arguments;
  }
}
