package io.recordsmcp.service;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.MetadataCache;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.engine.Engine;
import io.recordsmcp.prompts.Prompt;
import io.recordsmcp.prompts.PromptFile;
import io.recordsmcp.prompts.Prompts;
import io.recordsmcp.render.Format;
import io.recordsmcp.render.Renderer;
import io.recordsmcp.resources.ResourceRequest;
import io.recordsmcp.resources.ResourceTemplate;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.query.QueryTool;
import io.recordsmcp.tools.schema.SchemaTool;
import io.recordsmcp.tools.search.SearchTool;
import io.recordsmcp.tools.show.Display;
import io.recordsmcp.tools.show.ShowPage;
import io.recordsmcp.tools.show.ShowTool;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The service itself, without limits on its callers. */
public final class DefaultRecordsService implements RecordsService {
  private static final Logger LOG = LoggerFactory.getLogger(DefaultRecordsService.class);
  private static final int LONGEST_ERROR = 1_500;
  private static final List<Tool> TOOLS =
      List.of(new SearchTool(), new QueryTool(), new SchemaTool());

  private final List<NamedSource> sources;
  private final MetadataCache metadata;
  private final Engine engine;
  private final Renderer renderer;
  private final Clock clock;

  public DefaultRecordsService(
      List<NamedSource> sources,
      MetadataCache metadata,
      Engine engine,
      Renderer renderer,
      Clock clock) {
    this.sources = List.copyOf(sources);
    this.metadata = metadata;
    this.engine = engine;
    this.renderer = renderer;
    this.clock = clock;
  }

  @Override
  public String instructions() {
    return PromptFile.read("instructions");
  }

  @Override
  public List<ToolDefinition> tools() {
    return TOOLS.stream().map(tool -> define(tool.name(), parameters(tool))).toList();
  }

  @Override
  public List<App> apps() {
    return List.of(
        new App(
            ShowPage.URI,
            ShowPage::html,
            define(ShowTool.NAME, ShowTool.PARAMETERS),
            define(ShowTool.ROWS, ShowTool.PARAMETERS)));
  }

  @Override
  public Result callTool(String name, JsonNode given, Caller caller, Call call) {
    return safely(
        () -> {
          if (name.equals(ShowTool.NAME) || name.equals(ShowTool.ROWS)) {
            return show(given, name.equals(ShowTool.ROWS), caller, call);
          }
          Tool tool =
              TOOLS.stream()
                  .filter(candidate -> candidate.name().equals(name))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new RecordsException(
                              NOT_FOUND,
                              "Unknown tool. The tools are search, query and get-schema."));
          Arguments arguments = new Arguments(given, parameters(tool));
          return answer(arguments, caller, call, context -> tool.answer(arguments, context));
        });
  }

  @Override
  public List<Prompt> prompts() {
    return Prompts.list();
  }

  @Override
  public String promptText(String name, Map<String, String> arguments) {
    return Prompts.fill(name, arguments);
  }

  @Override
  public List<ResourceTemplate> resourceTemplates() {
    return ResourceRequest.TEMPLATES;
  }

  @Override
  public Result readResource(String uri, Caller caller, Call call) {
    return safely(
        () -> {
          ResourceRequest resource = ResourceRequest.parse(uri);
          return answer(
              new Arguments(resource.format(), List.of(Parameter.FORMAT)),
              caller,
              call,
              resource::read);
        });
  }

  private Result answer(
      Arguments arguments, Caller caller, Call call, Function<ToolContext, Tool.Reply> work) {
    Format format = arguments.choice(Parameter.FORMAT, Format.class);
    Tool.Reply reply = work.apply(context(format, caller, call));
    Renderer.Rendered rendered = renderer.render(reply.answer(), format);
    return new Result(rendered.text(), Optional.empty(), reply.objects(), rendered.shown());
  }

  private Result show(JsonNode given, boolean forThePage, Caller caller, Call call) {
    Display display =
        ShowTool.display(
            ShowTool.arguments(given), forThePage, context(Format.MARKDOWN, caller, call));
    if (forThePage) {
      return new Result(
          display.forThePage().toString(), Optional.empty(), display.objects(), display.rows());
    }
    Renderer.Rendered rendered = renderer.render(display.forTheModel(), Format.MARKDOWN);
    return new Result(rendered.text(), Optional.empty(), display.objects(), rendered.shown());
  }

  private ToolContext context(Format format, Caller caller, Call call) {
    return new ToolContext(
        sources, caller, metadata, engine, format, renderer, clock.instant(), call);
  }

  private static Result safely(Supplier<Result> work) {
    try {
      return work.get();
    } catch (RecordsException e) {
      return Result.failure(
          new RecordsException(e.code(), Texts.oneLine(e.getMessage(), LONGEST_ERROR)));
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      LOG.error("A call failed unexpectedly", e);
      return Result.failure(
          new RecordsException(
              SOURCE_UNAVAILABLE,
              "The server failed on this call; its log has the cause. Try a smaller or simpler"
                  + " question."));
    }
  }

  private static List<Parameter> parameters(Tool tool) {
    return Stream.concat(tool.parameters().stream(), Stream.of(Parameter.FORMAT, Parameter.CURSOR))
        .toList();
  }

  private static ToolDefinition define(String name, List<Parameter> parameters) {
    PromptFile text = PromptFile.load("tools/" + name);
    ObjectNode schema = Json.object().put("type", "object");
    for (Parameter parameter : parameters) {
      ObjectNode property = parameter.schema();
      Optional.ofNullable(text.arguments().get(parameter.name()))
          .ifPresent(description -> property.put("description", description));
      schema.withObjectProperty("properties").set(parameter.name(), property);
      if (parameter.required()) {
        schema.withArrayProperty("required").add(parameter.name());
      }
    }
    return new ToolDefinition(name, text.description(), schema);
  }
}
