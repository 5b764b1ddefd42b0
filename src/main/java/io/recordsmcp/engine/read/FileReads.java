package io.recordsmcp.engine.read;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.stored.CandidateScan;
import io.recordsmcp.engine.stored.FileConverter;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.store.TableFolder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Lets one statement read the conversions of its files. A file without one is read row by row. */
public final class FileReads {
  private static final int TABLES_AT_ONCE = 4;

  private final FileConverter converter;
  private final long mostRows;
  private final Map<String, FileConverter.Outcome> outcomes = new ConcurrentHashMap<>();

  /**
   * @param mostRows a table with more is not converted
   */
  public FileReads(FileConverter converter, long mostRows) {
    this.converter = converter;
    this.mostRows = mostRows;
  }

  /** The conversions that a statement over these tables reads. */
  public Set<TableFolder> foldersOf(List<Table> tables) {
    return tables.stream()
        .flatMap(table -> local(table).stream())
        .map(converter::folderOf)
        .collect(toSet());
  }

  void attach(List<TablePlan> plans, TableReads reads, Call call) {
    List<TablePlan> files = plans.stream().filter(plan -> local(plan.table()).isPresent()).toList();
    Set<TableFolder> needed = foldersOf(files.stream().map(TablePlan::table).toList());
    Workers.map(
        files,
        TABLES_AT_ONCE,
        call,
        plan -> {
          LocalTable local = local(plan.table()).orElseThrow();
          FileConverter.Outcome outcome = converter.convert(plan.table(), local, needed, call);
          outcomes.put(plan.name(), outcome);
          if (outcome instanceof FileConverter.Converted converted) {
            if (plan.request().keywords().isEmpty()) {
              reads.attach(plan, converted.table());
            }
            reads.findings().addCaveats(plan, local.doubts().apply(plan.request().fields()));
            reads.findings().addCaveats(plan, converted.table().caveatsOn(plan.request()));
          }
          return outcome;
        });
  }

  /** The scan for a search of a converted file. */
  Optional<Scan> candidates(TablePlan plan, Workspace workspace) {
    return outcomes.get(plan.name()) instanceof FileConverter.Converted converted
        ? Optional.of(new CandidateScan(converted.table(), plan.request(), workspace))
        : Optional.empty();
  }

  /** A sentence for a refusal that a conversion would have spared; else empty. */
  String whyUnconverted(TablePlan plan) {
    return outcomes.get(plan.name()) instanceof FileConverter.Failed failed
        ? " A converted file has no such limit, but " + failed.reason() + "."
        : "";
  }

  private Optional<LocalTable> local(Table table) {
    return table.source().localTable(table.schema()).filter(local -> local.rows() <= mostRows);
  }
}
