package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.source.Condition;
import io.recordsmcp.source.Field;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.stream.Stream;

/**
 * How one table of a statement is filled.
 *
 * @param name the table in the workspace
 * @param onlyConditions whether the request's conditions are all that the statement asks of the
 *     rows
 */
public record TablePlan(String name, Table table, ScanRequest request, boolean onlyConditions) {
  public TablePlan withRequest(ScanRequest changed) {
    return new TablePlan(name, table, changed, onlyConditions);
  }

  public Scan scan() {
    return table.source().plan(request);
  }

  /** Whether every record of this scan is a row of the result. */
  public boolean isExact(Scan scan) {
    return onlyConditions
        && request.keywords().isEmpty()
        && scan.pushdown().exact().containsAll(request.conditions());
  }

  /** What to do about a scan that is too long, as the end of a sentence. */
  public String narrowingAdvice() {
    List<String> filterable =
        table.schema().fields().stream()
            .filter(field -> field.has(Field.Trait.FILTER))
            .map(field -> SqlText.name(field.name()))
            .toList();
    return filterable.isEmpty()
        ? "raise limits.scan_rows"
        : "narrow by " + Texts.list(filterable, 15);
  }

  /** A sentence for each text that is compared with a choice but is none of its options. */
  public List<String> unknownOptions() {
    return request.conditions().stream().flatMap(this::unknownOptions).distinct().toList();
  }

  private Stream<String> unknownOptions(Condition condition) {
    if (condition instanceof Condition.Comparison comparison
        && comparison.operator() == Condition.Operator.EQUAL) {
      return unknownOption(comparison.target(), comparison.value());
    }
    if (condition instanceof Condition.HasElement element) {
      return unknownOption(element.target(), element.element());
    }
    return condition instanceof Condition.In in
        ? in.values().stream().flatMap(value -> unknownOption(in.target(), value))
        : Stream.empty();
  }

  private Stream<String> unknownOption(Condition.Target target, Object value) {
    return table.schema().field(target.field()).stream()
        .filter(
            field ->
                value instanceof String
                    && target.members().isEmpty()
                    && !field.options().isEmpty()
                    && !field.options().contains(value))
        .map(
            field ->
                "'%s' is not an option of %s. Options: %s."
                    .formatted(value, field.name(), Texts.list(field.options(), 30)));
  }
}
