package io.recordsmcp.mcp;

import io.recordsmcp.access.Caller;
import io.recordsmcp.access.CallerLimits;
import io.recordsmcp.access.LocalBucketStore;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.Configurations;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.resources.ResourceTemplate;
import io.recordsmcp.service.CallExecutor;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A service whose calls a test can watch, hold and break, for testing what lies around one. */
public final class EchoService implements RecordsService {
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
  private final CompletableFuture<String> release = new CompletableFuture<>();

  public static Call newCall(Progress progress) {
    return new Call(Clock.systemUTC(), Duration.ofSeconds(30), progress);
  }

  /** A dispatcher in front of this service, with no rate limit to speak of. */
  public Dispatcher dispatcher() {
    return dispatcher(this);
  }

  static Dispatcher dispatcher(RecordsService service) {
    Clock clock = Clock.systemUTC();
    CallerLimits limits =
        new CallerLimits(
            Configurations.withTwoSources("limits: {calls_per_minute: 1000000}"),
            new LocalBucketStore(clock),
            clock);
    return new Dispatcher(
        service, new CallExecutor(limits, EchoService::newCall, clock, report -> {}), "1.2.3");
  }

  /** What next happens to a {@code hold} call: "held", or the code that it failed with. */
  public String nextEvent() throws InterruptedException {
    return events.poll(20, TimeUnit.SECONDS);
  }

  public void release() {
    release.complete("released");
  }

  @Override
  public String instructions() {
    return "Echoes.";
  }

  @Override
  public List<ToolDefinition> tools() {
    ObjectNode schema = Json.object().put("type", "object");
    schema.putObject("properties").putObject("limit").put("type", "integer");
    return List.of("echo", "whoami", "hold", "scan", "break").stream()
        .map(name -> new ToolDefinition(name, "Does " + name, schema))
        .toList();
  }

  @Override
  public Result callTool(String name, JsonNode arguments, Caller caller, Call call) {
    return switch (name) {
      case "echo" -> text(arguments.toString());
      case "whoami" ->
          text(caller.name() + " " + caller.sources().map(Object::toString).orElse("*"));
      case "hold" -> hold(call);
      case "scan" -> scan(call);
      case "query" ->
          release.isDone()
              ? text("1")
              : Result.failure(
                  new RecordsException(ErrorCode.SOURCE_UNAVAILABLE, "No engine until released."));
      default -> throw new StackOverflowError("internal detail");
    };
  }

  private Result hold(Call call) {
    events.add("held");
    try {
      return text(call.await(release));
    } catch (RecordsException e) {
      events.add(e.code().name());
      return Result.failure(e);
    }
  }

  private static Result scan(Call call) {
    call.progress().report(500, OptionalLong.of(1_000));
    return text("scanned");
  }

  @Override
  public List<Prompt> prompts() {
    return List.of(
        new Prompt("greet", "Greets", List.of(new Prompt.Argument("who", "Whom", true))));
  }

  @Override
  public String promptText(String name, Map<String, String> arguments) {
    if (!arguments.containsKey("who")) {
      throw new RecordsException(ErrorCode.INVALID_REQUEST, "Say who.");
    }
    return "Hello " + arguments.get("who");
  }

  @Override
  public List<ResourceTemplate> resourceTemplates() {
    return List.of(new ResourceTemplate("records://{name}", "name", "A name", "text/markdown"));
  }

  @Override
  public Result readResource(String uri, Caller caller, Call call) {
    return uri.startsWith("records://")
        ? text(uri)
        : Result.failure(new RecordsException(ErrorCode.NOT_FOUND, "Begin with records://."));
  }

  private static Result text(String text) {
    return new Result(text, Optional.empty(), List.of("demo.echo"), 1);
  }
}
