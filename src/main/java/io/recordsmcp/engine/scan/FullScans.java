package io.recordsmcp.engine.scan;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.engine.copy.Copy;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;

/** Reads tables to their end, as an aggregate, join or local sort needs, or says why it cannot. */
public final class FullScans {
  private static final int TABLES_AT_ONCE = 4;

  private final ScanContext context;
  private final Call call;

  public FullScans(ScanContext context, Call call) {
    this.context = context;
    this.call = call;
  }

  public void load(List<TablePlan> plans) {
    // Planning may refuse, and that must cost no request.
    plans.forEach(TablePlan::scan);
    Call scans = call.child(Duration.ZERO);
    try {
      Workers.map(
          plans,
          TABLES_AT_ONCE,
          scans,
          plan ->
              context.stored(plan).isPresent()
                  || loadFromCache(plan)
                  || loadFromSourceOrCopy(plan, scans));
    } catch (RecordsException e) {
      throw e.code() == TIMED_OUT && !(e instanceof UnfinishedException) ? outOfTime(plans) : e;
    } finally {
      scans.cancel();
    }
  }

  /** The vendor's own count, where every condition is exact and the vendor gives one. */
  public OptionalLong count(TablePlan whole) {
    TablePlan plan = whole.withRequest(whole.request().withPageSize(1));
    Scan scan = plan.scan();
    if (context.stored(whole).isPresent() || !plan.isExact(scan) || context.isCovered(whole)) {
      return OptionalLong.empty();
    }
    OptionalLong total = OptionalLong.of(0);
    for (String start : scan.starts()) {
      FetchedPage fetched;
      try {
        fetched =
            context.cache.read(
                plan, scan, start, context.reuse, context.copies.vendorCall(plan, call));
      } catch (RecordsException e) {
        if (context.copies.standsIn(plan, e)) {
          return OptionalLong.empty();
        }
        throw e;
      }
      total = Page.sum(total, fetched.page().total());
      if (total.isEmpty()) {
        return total;
      }
      context.record(plan, fetched, OptionalLong.empty(), false);
    }
    return total;
  }

  private boolean loadFromCache(TablePlan plan) {
    Optional<List<FetchedPage>> pages =
        context.reuse ? context.cache.covering(plan) : Optional.empty();
    Set<Object> ids = new HashSet<>();
    Predicate<Row> isHit = TableLoader.hitTest(plan.request());
    for (FetchedPage fetched : pages.orElse(List.of())) {
      context.record(plan, fetched, OptionalLong.empty(), false);
      List<Row> rows =
          fetched.page().rows().stream()
              .filter(row -> row.get(0) == null || ids.add(row.get(0)))
              .filter(isHit)
              .toList();
      TableLoader.append(plan, rows, context);
    }
    return pages.isPresent();
  }

  private boolean loadFromSourceOrCopy(TablePlan plan, Call scans) {
    CopyReads copies = context.copies;
    if (!copies.skipsVendor(plan)) {
      Call reading = copies.vendorCall(plan, scans).child(Duration.ZERO);
      try {
        if (loadFromSource(plan, reading)) {
          return true;
        }
      } catch (RecordsException e) {
        if (!copies.standsIn(plan, e)) {
          throw e;
        }
      } finally {
        reading.cancel();
      }
    }
    copies.attach(plan, context, scans);
    return true;
  }

  /** False if the scan is too long, and a copy is to be read instead. */
  private boolean loadFromSource(TablePlan plan, Call reading) {
    Scan scan = context.scan(plan);
    Duration time = reading.remaining();
    TableLoader loader = new TableLoader(plan, scan, ResumePoint.FIRST, context, reading);
    for (int pages = 1; loader.canLoad(); pages++) {
      loader.loadPage(Long.MAX_VALUE);
      long total = loader.isFinished() ? 0 : loader.total().orElse(0);
      boolean takesMany =
          total > context.copies.fewRecords(loader.largestPage())
              || (pages > 2 * Copy.FEW_REQUESTS && !loader.isFinished());
      if (takesMany && context.copies.isPreferred(plan)) {
        return false;
      }
      if (total > context.mostRecords) {
        return refuseOrCopy(
            plan,
            loader,
            Texts.number(total),
            "a call may read " + Texts.number(context.mostRecords));
      }
      // The first page may have shown that the vendor has slowed down.
      long reachable = scan.mostRecordsIn(time);
      if (total > reachable) {
        return refuseOrCopy(
            plan,
            loader,
            Texts.number(total),
            "the vendor's rate allows about %s in the time of a call"
                .formatted(Texts.number(reachable)));
      }
    }
    return loader.isFinished()
        || refuseOrCopy(
            plan,
            loader,
            "more than " + Texts.number(context.mostRecords),
            "a call may read no more");
  }

  private boolean refuseOrCopy(TablePlan plan, TableLoader loader, String records, String limit) {
    if (context.copies.isOffered(plan)) {
      return false;
    }
    throw tooLong(
        plan,
        records,
        limit,
        context.files.whyUnconverted(plan)
            + context.copies.advice(plan, loader.total(), loader.largestPage(), call));
  }

  private static RecordsException tooLong(
      TablePlan plan, String records, String limit, String alternative) {
    return new RecordsException(
        LIMIT_EXCEEDED,
        "This needs all %s records of %s, and %s. A part would give a wrong answer, so %s%s.%s"
            .formatted(
                records,
                plan.table().name(),
                limit,
                plan.narrowingAdvice(),
                plan.table().source().isLocal()
                    ? ""
                    : " (in WHERE, as field = value or a range), and add up the parts",
                slowdown(plan) + alternative));
  }

  private RecordsException outOfTime(List<TablePlan> plans) {
    String advice =
        plans.stream()
            .filter(plan -> !plan.table().source().isLocal())
            .map(
                plan ->
                    " For %s, %s.%s"
                        .formatted(
                            plan.table().name(),
                            plan.narrowingAdvice(),
                            slowdown(plan)
                                + context.copies.advice(plan, OptionalLong.empty(), 0, call)))
            .distinct()
            .collect(joining());
    return new RecordsException(
        TIMED_OUT,
        call.timeout().getMessage() + " A part of the records would give a wrong answer." + advice);
  }

  private static String slowdown(TablePlan plan) {
    return plan.table().source().slowdown().map(sentence -> " " + sentence).orElse("");
  }
}
