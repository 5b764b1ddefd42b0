package io.recordsmcp.engine.read;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.plan.Planner;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Scan;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Loads a statement's tables in turns, so that a vendor can be sent the keys that a join's other
 * side has. Where each side could wait for the other, the smaller goes first.
 */
public record LoadOrder(Planner planner, TableReads reads, Call call) {
  /** For a view, or a vendor that gives no total: more than one, and fewer than are slow. */
  private static final double ASSUMED_PAGES = 3;

  /** A vendor that takes a request for each key may be cheaper without any. */
  private static final int STARTS_ALWAYS_WORTH_IT = 4;

  /** The loader gets the plans that may be loaded side by side. */
  public void load(List<TablePlan> plans, Consumer<List<TablePlan>> loader) {
    Map<String, TablePlan> pending = new LinkedHashMap<>();
    plans.stream()
        .filter(plan -> !(reads.path(plan) instanceof AccessPath.Stored))
        .forEach(plan -> pending.put(plan.name(), plan));
    while (!pending.isEmpty()) {
      Set<String> unloaded = Set.copyOf(pending.keySet());
      for (TablePlan plan : List.copyOf(pending.values())) {
        pending.compute(plan.name(), (name, before) -> narrowed(plan, unloaded).orElse(null));
      }
      if (pending.size() < unloaded.size()) {
        continue;
      }
      List<TablePlan> ready =
          pending.values().stream()
              .filter(plan -> isAtHand(plan) || planner.awaited(plan, unloaded).isEmpty())
              .toList();
      List<TablePlan> next =
          ready.isEmpty() ? List.of(smallest(List.copyOf(pending.values()), unloaded)) : ready;
      loader.accept(next);
      next.forEach(plan -> pending.remove(plan.name()));
    }
  }

  /** Empty when none of the table's rows can count. */
  private Optional<TablePlan> narrowed(TablePlan plan, Set<String> unloaded) {
    return isAtHand(plan)
        ? Optional.of(plan)
        : planner.withKeys(plan, unloaded).map(keyed -> isCheaper(keyed, plan) ? keyed : plan);
  }

  private boolean isAtHand(TablePlan plan) {
    return !plan.isView()
        && (plan.table().source().isLocal() || reads.path(plan) instanceof AccessPath.Cached);
  }

  private boolean isCheaper(TablePlan keyed, TablePlan plan) {
    if (plan.isView() || keyed.request().equals(plan.request())) {
      return true;
    }
    Scan scan = keyed.planScan();
    int starts = scan.starts().size();
    return differs(scan, plan)
        && (starts <= STARTS_ALWAYS_WORTH_IT || starts < pages(plan).orElse(Double.MAX_VALUE));
  }

  /** Keys that change nothing for the vendor would only keep later calls from reusing the pages. */
  private static boolean differs(Scan keyed, TablePlan plan) {
    try {
      Scan scan = plan.planScan();
      return !scan.pushdown().sent().equals(keyed.pushdown().sent())
          || !scan.starts().equals(keyed.starts());
    } catch (RecordsException needsKeys) {
      return true;
    }
  }

  /** A first page tells a table's size. The likeliest to be small is asked first. */
  private TablePlan smallest(List<TablePlan> plans, Set<String> unloaded) {
    Set<String> awaited =
        plans.stream().flatMap(plan -> planner.awaited(plan, unloaded).stream()).collect(toSet());
    List<TablePlan> candidates =
        plans.stream()
            .filter(plan -> awaited.contains(plan.name()))
            .sorted(Comparator.comparing(LoadOrder::equalities).reversed())
            .toList();
    TablePlan smallest = candidates.get(0);
    double fewest = Double.MAX_VALUE;
    for (TablePlan plan : candidates) {
      double pages = plan.isView() ? ASSUMED_PAGES : pages(plan).orElse(Double.MAX_VALUE);
      if (pages < fewest) {
        smallest = plan;
        fewest = pages;
      }
      if (fewest <= 2) {
        break;
      }
    }
    return smallest;
  }

  private static long equalities(TablePlan plan) {
    return plan.request().conditions().stream()
        .filter(
            condition ->
                condition instanceof Condition.In
                    || (condition instanceof Condition.Comparison test
                        && test.operator() == Condition.Operator.EQUAL))
        .count();
  }

  /** Empty for a table that is large enough to have a copy, or cannot be read as it is planned. */
  private Optional<Double> pages(TablePlan plan) {
    if (reads.path(plan) instanceof AccessPath.Copy) {
      return Optional.empty();
    }
    try {
      return reads.unlessCopyAnswers(plan, call, attempt -> Optional.of(pages(plan, attempt)));
    } catch (RecordsException e) {
      if (e.endedTheCall() || e.code() == DATA_CHANGED) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static double pages(TablePlan plan, TableReads.Attempt attempt) {
    Scan scan = attempt.open(plan);
    if (scan.starts().isEmpty()) {
      return 0;
    }
    Page page = attempt.peek(plan, scan, scan.starts().get(0));
    double pages =
        page.total().isPresent()
            ? page.total().getAsLong() / Math.max(1.0, page.rows().size())
            : ASSUMED_PAGES;
    return scan.starts().size() * (page.next().isEmpty() ? 1 : pages);
  }
}
