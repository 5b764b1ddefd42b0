package io.recordsmcp.engine.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.syntax.Nodes;
import io.recordsmcp.engine.syntax.ParseTree;
import io.recordsmcp.spi.Field;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The workspace of one statement. It knows its tables, and is the only way from a caller's tree to
 * SQL, so nothing that a caller wrote runs without the {@link Checker}. The commands of {@link
 * Workspace} are for SQL of our own.
 */
public final class CheckedWorkspace implements Workspace {
  private static final String ROUNDED =
      "Numbers with different decimal places were combined, and some may have been rounded. CAST"
          + " them to one DECIMAL type first.";

  /** Enough for money, so that a product is not described as a whole number. */
  private static final int USUAL_PLACES = 2;

  private final Checker checker;
  private final Workspace workspace;
  private final Map<String, TableDefinition> tables = new LinkedHashMap<>();

  /** A table is made when it is first used, since many are replaced by stored rows before. */
  private final Set<String> unmade = new HashSet<>();

  private boolean exact = true;

  public CheckedWorkspace(Checker checker, Workspace workspace) {
    this.checker = checker;
    this.workspace = workspace;
  }

  /** Adds an empty table. */
  public synchronized void declare(String table, List<Field> fields) {
    define(
        new TableDefinition(
            table,
            fields.stream()
                .map(field -> new ResultTable.Column(field.name(), field.type().sql()))
                .toList(),
            Optional.empty()));
  }

  /**
   * Lets a table's rows be those of the store.
   *
   * @param stored what stands in FROM for them
   */
  public synchronized void attach(String table, String stored) {
    List<ResultTable.Column> columns = requireNonNull(tables.get(table)).columns();
    drop(table);
    define(new TableDefinition(table, columns, Optional.of(stored)));
  }

  public synchronized void drop(String table) {
    TableDefinition dropped = requireNonNull(tables.remove(table));
    if (!unmade.remove(table)) {
      workspace.submit(new Command.Execute(dropped.drop()));
    }
  }

  /** The columns of a statement whose tables are still empty. It does not run. */
  public synchronized List<ResultTable.Column> bind(ParseTree tree) {
    List<TableDefinition> tried = List.copyOf(tables.values());
    for (int places = USUAL_PLACES; ; places -= USUAL_PLACES) {
      try {
        return check(tree, tried).columns();
      } catch (EngineException e) {
        if (places < 0 || !Narrowing.mayHelp(e)) {
          throw e;
        }
        int most = places;
        tried = tried.stream().map(table -> Narrowing.toAtMost(most, table)).toList();
      }
    }
  }

  /**
   * Runs a statement over the tables as they are now.
   *
   * @param around puts the statement's text into a query of our own
   */
  public ResultTable select(ParseTree tree, UnaryOperator<String> around) {
    return run(tree, sql -> new Command.Select(around.apply(sql), List.of()), false);
  }

  /** As {@link #select}, for a command that changes a table. Those that it reads must be final. */
  public void write(ParseTree tree, UnaryOperator<String> around) {
    run(tree, sql -> new Command.Execute(around.apply(sql)), true);
  }

  /** Replaces a table by the result of a query, with the query's types. */
  public synchronized void replace(String table, ParseTree tree, UnaryOperator<String> around) {
    unmade.remove(table);
    write(tree, sql -> "CREATE OR REPLACE TEMP TABLE " + table + " AS " + around.apply(sql));
    List<ResultTable.Column> columns =
        workspace.select("DESCRIBE " + table).rows().stream()
            .map(
                row ->
                    new ResultTable.Column(String.valueOf(row.get(0)), String.valueOf(row.get(1))))
            .toList();
    tables.put(table, new TableDefinition(table, columns, Optional.empty()));
  }

  /** Why the statements that have run may be wrong. */
  public synchronized List<String> caveats() {
    return exact ? List.of() : List.of(ROUNDED);
  }

  @Override
  public synchronized ResultTable run(Command command) {
    makeTablesOf(command);
    return workspace.run(command);
  }

  @Override
  public synchronized void submit(Command command) {
    makeTablesOf(command);
    workspace.submit(command);
  }

  @Override
  public void close() {
    workspace.close();
  }

  private synchronized ResultTable run(
      ParseTree tree, Function<String, Command> command, boolean writes) {
    try {
      return runOver(tables.values(), tree, command);
    } catch (EngineException e) {
      if (!Narrowing.mayHelp(e)) {
        throw e;
      }
      Set<String> named = Nodes.strings(tree.node()).collect(toSet());
      List<TableDefinition> wide =
          tables.values().stream().filter(table -> named.contains(table.name())).toList();
      List<TableDefinition> narrow =
          wide.stream().map(table -> Narrowing.toItsValues(table, this)).toList();
      if (narrow.equals(wide)) {
        throw e;
      }
      return runNarrowed(narrow, tree, command, writes);
    }
  }

  /** The types are put back if they can be, because later pages may need all their places. */
  private ResultTable runNarrowed(
      List<TableDefinition> narrow,
      ParseTree tree,
      Function<String, Command> command,
      boolean writes) {
    List.copyOf(unmade).forEach(this::make);
    workspace.execute("BEGIN");
    ResultTable result;
    try {
      for (TableDefinition table : narrow) {
        requireNonNull(tables.get(table.name())).changeTo(table).forEach(workspace::execute);
      }
      result = runOver(narrow, tree, command);
    } catch (EngineException e) {
      e.rethrowUnlessOfStatement();
      workspace.execute("ROLLBACK");
      throw e;
    }
    workspace.execute(writes ? "COMMIT" : "ROLLBACK");
    if (writes) {
      narrow.forEach(table -> tables.put(table.name(), table));
    }
    return result;
  }

  private ResultTable runOver(
      Collection<TableDefinition> read, ParseTree tree, Function<String, Command> command) {
    Checker.Checked checked = check(tree, read);
    ResultTable result = run(command.apply(checked.sql()));
    exact &= checked.exact();
    return result;
  }

  private Checker.Checked check(ParseTree tree, Collection<TableDefinition> read) {
    return checker.check(
        tree.node(),
        read.stream().collect(toMap(TableDefinition::name, TableDefinition::columnList)),
        workspace);
  }

  private void define(TableDefinition table) {
    tables.put(table.name(), table);
    unmade.add(table.name());
  }

  private void makeTablesOf(Command command) {
    String text = "";
    if (command instanceof Command.Select select) {
      text = select.sql();
    } else if (command instanceof Command.Execute execute) {
      text = execute.sql();
    } else if (command instanceof Command.Append append) {
      text = append.table();
    }
    unmade.stream().filter(text::contains).toList().forEach(this::make);
  }

  private void make(String table) {
    unmade.remove(table);
    TableDefinition definition = requireNonNull(tables.get(table));
    workspace.submit(
        definition.stored().isPresent()
            ? new Command.CreateView(definition.create())
            : new Command.Execute(definition.create()));
  }
}
