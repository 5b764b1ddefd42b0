package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.check.Checker;
import io.recordsmcp.engine.copy.Copies;
import io.recordsmcp.engine.copy.OfflineSource;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.read.CopyReads;
import io.recordsmcp.engine.read.FileReads;
import io.recordsmcp.engine.read.PageCache;
import io.recordsmcp.engine.read.TableReads;
import io.recordsmcp.engine.stored.FileConverter;
import io.recordsmcp.engine.syntax.Parser;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.engine.view.BoundView;
import io.recordsmcp.engine.view.ViewErrors;
import io.recordsmcp.engine.view.ViewSchema;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.View;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.Texts;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs statements. One engine serves all calls; each call gets a workspace of its own. */
public final class Engine implements AutoCloseable {
  private static final int TRIES = 3;

  private final Configuration configuration;
  private final Database database;
  private final Store store;
  private final Copies copies;
  private final FileConverter converter;
  private final PageCache cache;
  private final Clock clock;
  private final Parser parser = new Parser();
  private final Checker checker = new Checker();

  /** The database stays its maker's to close. */
  public Engine(
      Configuration configuration, Store store, Database database, PageCache cache, Clock clock) {
    this.store = store;
    this.copies = new Copies(configuration, store, database, clock);
    this.converter = new FileConverter(store, database, clock);
    this.configuration = configuration;
    this.database = database;
    this.cache = cache;
    this.clock = clock;
  }

  public QueryResult run(Query query, Catalog catalog, Call call) {
    return run(query, Execution::run, catalog, call);
  }

  /**
   * Hands every row to the reader, which must start afresh each time that it is called. The result
   * holds only the first rows.
   */
  public QueryResult readAll(
      Query query, Consumer<WholeResult> reader, Catalog catalog, Call call) {
    return run(query, execution -> execution.readAll(reader), catalog, call);
  }

  private QueryResult run(
      Query query, Function<Execution, QueryResult> work, Catalog catalog, Call call) {
    for (int tries = 1; ; tries++) {
      boolean last = tries == TRIES;
      try {
        Optional<QueryResult> result =
            rerunning(call, () -> attempt(query, work, catalog, last, call));
        if (result.isPresent()) {
          return result.get();
        }
      } catch (RecordsException e) {
        // A first page has promised nothing yet, so it can simply start again.
        if (e.code() != DATA_CHANGED || !query.from().equals(ResultPosition.START) || tries > 1) {
          throw e;
        }
      }
    }
  }

  /** The catalog's {@link io.recordsmcp.catalog.ViewDescriber}. */
  public ObjectSchema describeView(ObjectRef view, Catalog inside, boolean disclosed, Call call) {
    try {
      return inside.reloadingOnUnknownName(
          catalog -> rerunning(call, () -> bindView(view, catalog, disclosed, call)));
    } catch (RecordsException e) {
      throw ViewErrors.of(view.name(), disclosed, "try again later", e);
    }
  }

  /** Starts DuckDB, so that the first question need not wait for it. */
  public void warmUp(Call call) {
    rerunning(
        call,
        () -> {
          try (CheckedWorkspace workspace = open(call)) {
            return workspace.select(
                parser.parse("SELECT 1", workspace).rewrite(List.of()).tree(), sql -> sql);
          }
        });
  }

  public Copies copies() {
    return copies;
  }

  /** Converts a file now, unless that is done. Empty for a table that is never converted. */
  public Optional<FileConverter.Outcome> convert(Table table, Call call) {
    return table
        .source()
        .localTable(table.schema())
        .map(local -> converter.convert(table, local, Set.of(converter.folderOf(local)), call));
  }

  /** Stops the copying and converting that is under way. */
  @Override
  public void close() {
    copies.close();
    store.conversions().close();
  }

  private <T> T rerunning(Call call, Supplier<T> work) {
    try {
      return database.rerunning(call, work::get);
    } catch (EngineException e) {
      throw EngineErrors.afterReruns(e);
    }
  }

  private CheckedWorkspace open(Call call) {
    return new CheckedWorkspace(checker, database.open(call));
  }

  /** Empty if the store was at fault, and is in order again. */
  private Optional<QueryResult> attempt(
      Query asked,
      Function<Execution, QueryResult> work,
      Catalog catalog,
      boolean last,
      Call call) {
    List<Table> tables = List.of();
    FileReads files = new FileReads(converter, configuration.limits().fileRows());
    try (CheckedWorkspace workspace = open(call)) {
      Statement statement = parser.parse(asked.sql(), workspace);
      tables = describe(statement, catalog, call);
      Query query = asked.at(BoundView.trustedTime(asked.now(), tables, clock.instant()));
      if (query.freshness() == Query.Freshness.RENEWED) {
        BoundView.below(tables).forEach(cache::forget);
      }
      Binder binder = new Binder(workspace, configuration.zone(), call);
      return Optional.of(
          work.apply(
              new Execution(
                  query,
                  binder.bind(statement, tables, query),
                  reads(query, files, workspace, call),
                  new Session(parser, workspace, binder, cache.isEnabled(), call))));
    } catch (EngineException e) {
      if (last || !recoverStore(e, files.foldersOf(BoundView.below(tables)))) {
        throw EngineErrors.explain(e, asked.sql(), tables);
      }
      return Optional.empty();
    }
  }

  /**
   * Tells whether another try may succeed. A file may have been replaced or damaged under the
   * statement.
   */
  private boolean recoverStore(EngineException failure, Set<TableFolder> needed) {
    if (failure.kind() == EngineException.Kind.STORAGE) {
      TableFolder.distrustAll();
      return true;
    }
    return failure.isAboutSpillLimit() && store.makeRoomToSpill(needed);
  }

  private TableReads reads(Query query, FileReads files, CheckedWorkspace workspace, Call call) {
    int mostRecords = configuration.limits().scanRows();
    boolean reuse = query.freshness() == Query.Freshness.RECENT;
    boolean readsAnew = !reuse && query.from().equals(ResultPosition.START);
    return new TableReads(
        workspace,
        cache,
        files,
        new CopyReads(copies, query.copy(), readsAnew, mostRecords),
        mostRecords,
        reuse,
        call.progress());
  }

  private ObjectSchema bindView(ObjectRef view, Catalog inside, boolean disclosed, Call call) {
    String sql = ((View) view.summary().handle()).sql();
    List<Table> tables = List.of();
    Query query =
        new Query(
            sql,
            clock.instant(),
            0,
            0,
            ResultPosition.START,
            Query.Freshness.RECENT,
            Optional.empty());
    try (CheckedWorkspace workspace = open(call)) {
      Statement statement = parser.parse(sql, workspace);
      tables = describe(statement, inside, call);
      BoundStatement bound =
          new Binder(workspace, configuration.zone(), call).bind(statement, tables, query);
      return new ViewSchema(statement, tables, bound.planner().lineage(), disclosed)
          .of(view, bound.columns());
    } catch (EngineException e) {
      throw EngineErrors.explain(e, sql, tables);
    }
  }

  private List<Table> describe(Statement statement, Catalog catalog, Call call) {
    return Workers.map(
        statement.tables(),
        4,
        call,
        use ->
            OfflineSource.describe(
                use.source(),
                use.object(),
                live -> live.describe(resolve(use, live)),
                catalog,
                copies,
                call));
  }

  private static ObjectRef resolve(TableUse use, Catalog catalog) {
    if (List.of("information_schema", "pg_catalog").contains(Texts.fold(use.source()))) {
      throw new RecordsException(
          INVALID_REQUEST, "There are no system tables. Call get-schema for objects and fields.");
    }
    return use.source().isEmpty()
        ? catalog.resolve(use.object())
        : catalog.resolve(use.source(), use.object());
  }
}
