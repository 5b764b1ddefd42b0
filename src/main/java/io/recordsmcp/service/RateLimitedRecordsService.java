package io.recordsmcp.service;

import io.recordsmcp.access.Caller;
import io.recordsmcp.access.CallerLimits;
import io.recordsmcp.audit.CallReport;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.resources.ResourceTemplate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;

/**
 * A service whose tool calls and resource reads keep to their caller's limits, and are reported.
 */
public final class RateLimitedRecordsService implements RecordsService {
  private final RecordsService service;
  private final CallerLimits limits;
  private final Clock clock;
  private final Consumer<CallReport> reports;

  public RateLimitedRecordsService(
      RecordsService service, CallerLimits limits, Clock clock, Consumer<CallReport> reports) {
    this.service = service;
    this.limits = limits;
    this.clock = clock;
    this.reports = reports;
  }

  @Override
  public Result callTool(String name, JsonNode arguments, Caller caller, Call call) {
    return limitAndReport(
        name,
        arguments.toString().length(),
        caller,
        call,
        () -> service.callTool(name, arguments, caller, call));
  }

  @Override
  public Result readResource(String uri, Caller caller, Call call) {
    return limitAndReport(
        "resources/read",
        uri.length(),
        caller,
        call,
        () -> service.readResource(uri, caller, call));
  }

  private Result limitAndReport(
      String tool, int characters, Caller caller, Call call, Supplier<Result> work) {
    Instant start = clock.instant();
    Result result;
    try {
      result = limits.within(caller, call, characters, work);
    } catch (RecordsException refusal) {
      result = Result.failure(refusal);
    }
    Duration time = Duration.between(start, clock.instant());
    reports.accept(
        new CallReport(start, time, caller, tool, result.objects(), result.rows(), result.error()));
    return result;
  }

  @Override
  public String instructions() {
    return service.instructions();
  }

  @Override
  public List<ToolDefinition> tools() {
    return service.tools();
  }

  @Override
  public List<Prompt> prompts() {
    return service.prompts();
  }

  @Override
  public String promptText(String name, Map<String, String> arguments) {
    return service.promptText(name, arguments);
  }

  @Override
  public List<ResourceTemplate> resourceTemplates() {
    return service.resourceTemplates();
  }
}
