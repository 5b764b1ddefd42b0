package io.recordsmcp.engine.read;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.plan.TablePlan;
import java.util.List;
import java.util.OptionalLong;

/** Tells a caller why a table cannot be read to its end, and what would do instead. */
record Refusals(FileReads files, CopyReads copies, Call call) {
  RecordsException tooLong(TablePlan plan, TableLoader loader, String records, String limit) {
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
                slowdown(plan)
                    + files.whyUnconverted(plan)
                    + copies.advice(plan, loader.total(), loader.largestPage(), call)));
  }

  RecordsException outOfTime(List<TablePlan> plans) {
    String advice =
        plans.stream()
            .filter(plan -> !plan.table().source().isLocal())
            .map(
                plan ->
                    " For %s, %s.%s"
                        .formatted(
                            plan.table().name(),
                            plan.narrowingAdvice(),
                            slowdown(plan) + copies.advice(plan, OptionalLong.empty(), 0, call)))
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
