package io.recordsmcp.cli;

import io.recordsmcp.access.BucketStore;
import io.recordsmcp.access.Caller;
import io.recordsmcp.access.CallerLimits;
import io.recordsmcp.access.VendorRateLimiter;
import io.recordsmcp.audit.CallReport;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.MetadataCache;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.Notes;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.config.Limits;
import io.recordsmcp.config.Section;
import io.recordsmcp.engine.Engine;
import io.recordsmcp.engine.copy.CopyKeeper;
import io.recordsmcp.engine.duckdb.ChildDatabase;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.FileCursor;
import io.recordsmcp.engine.read.PageCache;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.render.Format;
import io.recordsmcp.render.Renderer;
import io.recordsmcp.service.CallExecutor;
import io.recordsmcp.service.DefaultRecordsService;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.store.Store;
import io.recordsmcp.text.Json;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.upstream.RetryPolicy;
import io.recordsmcp.upstream.UpstreamFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The parts of the server, wired together. Making it is quick: DuckDB and Netty start at first use.
 */
final class Application implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Application.class);

  private final Clock clock = Clock.systemUTC();
  private final Configuration configuration;
  private final Store store;
  private final BucketStore buckets;
  private final UpstreamFactory upstreamFactory;
  private final List<NamedSource> sources;
  private final Database database;
  private final Engine engine;
  private final MetadataCache metadata;
  private final Renderer renderer;
  private final RecordsService service;

  Application(CommandLine line, Terminal terminal) {
    this(line, terminal, (source, status) -> {}, (cache, hit) -> {});
  }

  /** The listeners hear of each vendor request, and of each look-up in a named cache. */
  Application(
      CommandLine line,
      Terminal terminal,
      UpstreamFactory.Listener vendorRequests,
      BiConsumer<String, Boolean> cacheLookups) {
    Map<String, String> environment = terminal.environment();
    Section root =
        ConfigurationFile.locate(line.flag("config"), environment)
            .map(file -> ConfigurationFile.read(file, environment))
            .orElseGet(() -> ConfigurationFile.of(Json.object(), environment));
    configuration = Configuration.read(root, terminal.hostZone());
    ZoneId zone = configuration.zone();
    Limits limits = configuration.limits();
    store = new Store(configuration.store(), clock);
    buckets = BucketStore.open(configuration.hosting().redis(), clock);
    upstreamFactory =
        new UpstreamFactory(
            clock, new VendorRateLimiter(buckets), RetryPolicy.USUAL, environment, vendorRequests);
    database = new ChildDatabase(zone, limits.engineMegabytes(), store);
    sources =
        Notes.attach(
            SourceTypes.configured(
                configuration.sources(),
                environment,
                new SourceType.Context(
                    upstreamFactory,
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
            new PageCache(
                clock, configuration.cache().rows(), hit -> cacheLookups.accept("rows", hit)),
            clock);
    metadata =
        new MetadataCache(
            clock, configuration.cache().metadata(), hit -> cacheLookups.accept("metadata", hit));
    renderer = new Renderer(zone, limits.answerTokens());
    service = new DefaultRecordsService(sources, metadata, engine, renderer, clock);
  }

  static String version() {
    return Objects.requireNonNullElse(
        Application.class.getPackage().getImplementationVersion(), "development");
  }

  RecordsService service() {
    return service;
  }

  /** The service as MCP clients get it: within each caller's limits, with every call reported. */
  Dispatcher dispatcher(Consumer<CallReport> reports) {
    CallerLimits limits = new CallerLimits(configuration, buckets, clock);
    return new Dispatcher(
        service, new CallExecutor(limits, this::newCall, clock, reports), version());
  }

  Configuration configuration() {
    return configuration;
  }

  Clock clock() {
    return clock;
  }

  Engine engine() {
    return engine;
  }

  Catalog catalog(Call call) {
    return new Catalog(sources, source -> true, metadata, engine::describeView, false, call);
  }

  /** For work of the command line that no tool does. */
  ToolContext toolContext(Call call) {
    return new ToolContext(
        sources, Caller.LOCAL, metadata, engine, Format.MARKDOWN, renderer, clock.instant(), call);
  }

  /** For a command that takes as long as its work does. */
  Call newCallWithoutDeadline(Progress progress) {
    return new Call(clock, Duration.ofDays(365), progress);
  }

  /** For a server, which lives long enough to finish them. */
  void keepCopies() {
    new CopyKeeper(engine.copies(), this::catalog).start();
  }

  Store store() {
    return store;
  }

  BucketStore buckets() {
    return buckets;
  }

  List<NamedSource> sources() {
    return sources;
  }

  Call newCall(Progress progress) {
    return new Call(clock, configuration.limits().callTime(), progress);
  }

  /**
   * Starts DuckDB and Netty in the background. If either fails, the first call that needs it says
   * why.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  void warmUp() {
    Workers.start(
            () -> {
              engine.warmUp(newCall(Progress.UNHEARD));
              upstreamFactory.warmUp();
              return true;
            })
        .whenComplete((done, failure) -> LOG.debug("Warm-up ended", failure));
  }

  @Override
  public void close() {
    engine.close();
    database.close();
    buckets.close();
  }
}
