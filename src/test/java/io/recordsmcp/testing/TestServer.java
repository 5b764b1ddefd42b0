package io.recordsmcp.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.MetadataCache;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.Notes;
import io.recordsmcp.cli.SourceTypes;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.config.Limits;
import io.recordsmcp.doctor.Finding;
import io.recordsmcp.doctor.SourceCheck;
import io.recordsmcp.engine.Engine;
import io.recordsmcp.engine.copy.CopyKeeper;
import io.recordsmcp.engine.copy.CopyManifest;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.FileCursor;
import io.recordsmcp.engine.read.PageCache;
import io.recordsmcp.render.Renderer;
import io.recordsmcp.service.DefaultRecordsService;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.service.RecordsService.Result;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.store.Store;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.RetryPolicy;
import io.recordsmcp.upstream.UpstreamFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The real service in this JVM, from real configuration text. Only pacing and pauses are left out.
 */
public final class TestServer implements AutoCloseable {
  public static final ZoneId ZONE = ZoneId.of("Asia/Shanghai");
  public static final String NO_ROW_CACHE = "cache: {rows_seconds: 0}\n";

  private static final RetryPolicy BRISK =
      new RetryPolicy(5, Duration.ofMillis(1), Duration.ofSeconds(12), Duration.ofSeconds(10));

  private final TestClock clock = new TestClock();
  private final Configuration configuration;
  private final Store store;
  private final Database database;
  private final List<NamedSource> sources;
  private final MetadataCache metadata;
  private final Engine engine;
  private final RecordsService service;

  public TestServer(String yaml) {
    this(yaml, BRISK, Map.of());
  }

  /** One that knows only this type of source. */
  public TestServer(String yaml, SourceType type) {
    this(yaml, BRISK, Map.of(), List.of(type));
  }

  public TestServer(String yaml, RetryPolicy retryPolicy, Map<String, String> environment) {
    this(yaml, retryPolicy, environment, SourceTypes.ALL);
  }

  private TestServer(
      String yaml,
      RetryPolicy retryPolicy,
      Map<String, String> environment,
      List<SourceType> types) {
    Map<String, String> variables = new HashMap<>(environment);
    variables.putIfAbsent("XDG_CACHE_HOME", TestStores.newPath().toString());
    configuration =
        Configuration.read(
            ConfigurationFile.parse(yaml, variables, Path.of("").toAbsolutePath()), ZONE);
    ZoneId zone = configuration.zone();
    store = new Store(configuration.store(), clock);
    Limits limits = configuration.limits();
    UpstreamFactory upstreams =
        new UpstreamFactory(
            clock,
            (credential, windows, call) -> {},
            retryPolicy,
            environment,
            (source, status) -> {});
    database = TestStores.database(configuration, store);
    sources =
        Notes.attach(
            SourceTypes.create(
                types,
                configuration.sources(),
                new SourceType.Context(
                    upstreams,
                    zone,
                    clock,
                    store,
                    limits,
                    sql -> new FileCursor(database, clock, sql))),
            configuration.notes());

    engine =
        new Engine(
            configuration,
            store,
            database,
            new PageCache(clock, configuration.cache().rows(), hit -> {}),
            clock);
    metadata = new MetadataCache(clock, configuration.cache().metadata(), hit -> {});
    service =
        new DefaultRecordsService(
            sources, metadata, engine, new Renderer(zone, limits.answerTokens()), clock);
  }

  /** One whose store is in this cache folder, and so may hold the verdicts of an earlier one. */
  public static TestServer withCache(Path folder, String yaml) {
    return new TestServer(yaml, BRISK, Map.of("XDG_CACHE_HOME", folder.toString()));
  }

  public TestClock clock() {
    return clock;
  }

  public Store store() {
    return store;
  }

  /** Makes or updates the copy of an object. Empty if it cannot have one. */
  public Optional<CopyManifest> sync(String object) {
    Catalog catalog = catalog(newCall());
    return engine
        .copies()
        .of(catalog.describe(catalog.resolve(object)))
        .map(copy -> engine.copies().sync(copy, newCall()));
  }

  /** Starts the copying that a server does unasked. */
  public void keepCopies() {
    new CopyKeeper(engine.copies(), this::catalog).start();
  }

  private Catalog catalog(Call call) {
    return new Catalog(sources, source -> true, metadata, engine::describeView, false, call);
  }

  public RecordsService service() {
    return service;
  }

  public Call newCall() {
    return new Call(clock, configuration.limits().callTime(), Progress.UNHEARD);
  }

  /** The arguments are names and values in turn. */
  public Result call(String tool, Object... arguments) {
    return service.callTool(tool, object(arguments), Caller.LOCAL, newCall());
  }

  /** The text of a call that must succeed. */
  public String text(String tool, Object... arguments) {
    Result result = call(tool, arguments);
    assertThat(result.error())
        .as("%s %s: %s", tool, Arrays.toString(arguments), result.text())
        .isEmpty();
    return result.text();
  }

  /** The text of a call that must fail. */
  public String error(String tool, Object... arguments) {
    Result result = call(tool, arguments);
    assertThat(result.error())
        .as("%s %s: %s", tool, Arrays.toString(arguments), result.text())
        .isPresent();
    return result.text();
  }

  public JsonNode json(String tool, Object... arguments) {
    return Json.MAPPER.readTree(text(tool, with(arguments, "format", "json")));
  }

  /** Every page of a call, following its cursors. */
  public List<JsonNode> pages(String tool, Object... arguments) {
    List<JsonNode> pages = new ArrayList<>(List.of(json(tool, arguments)));
    while (pages.get(pages.size() - 1).hasNonNull("cursor")) {
      assertThat(pages.size()).as("paging ends").isLessThan(2_000);
      pages.add(
          json(
              tool,
              with(arguments, "cursor", pages.get(pages.size() - 1).path("cursor").asString())));
    }
    return pages;
  }

  /**
   * All rows of a statement whose answer must end complete, each as its values with "|" between
   * them.
   */
  public List<String> rows(String sql) {
    List<JsonNode> pages = pages("query", "sql", sql);
    JsonNode last = pages.get(pages.size() - 1);
    assertThat(last.path("status").asString())
        .as("%s: %s", sql, last.path("notes"))
        .isEqualTo("complete");
    return pages.stream().flatMap(page -> Reference.rowsOf(page).stream()).toList();
  }

  /** What doctor says of the ways in which the sources' vendors differ. */
  public List<String> differencesFound() {
    List<Finding> findings = new ArrayList<>();
    sources.forEach(source -> new SourceCheck(source.source(), this::newCall, findings::add).run());

    return findings.stream()
        .filter(finding -> finding.severity() == Finding.Severity.DIFF)
        .map(Finding::text)
        .toList();
  }

  public Result resource(String uri) {
    return service.readResource(uri, Caller.LOCAL, newCall());
  }

  /** One column of all rows of some pages, as text. */
  public static List<String> column(List<JsonNode> pages, String name) {
    return pages.stream()
        .flatMap(page -> page.path("rows").valueStream())
        .map(row -> Json.text(row.path(name)))
        .toList();
  }

  public static ObjectNode object(Object... namesAndValues) {
    ObjectNode object = Json.object();
    for (int index = 0; index < namesAndValues.length; index += 2) {
      object.set(
          (String) namesAndValues[index], Json.MAPPER.valueToTree(namesAndValues[index + 1]));
    }
    return object;
  }

  @Override
  public void close() {
    engine.close();
    database.close();
  }

  private static Object[] with(Object[] arguments, String name, Object value) {
    return Stream.concat(Arrays.stream(arguments), Stream.of(name, value)).toArray();
  }
}
