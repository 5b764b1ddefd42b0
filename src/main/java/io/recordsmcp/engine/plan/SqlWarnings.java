package io.recordsmcp.engine.plan;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;

/** Finds what is good SQL, but seldom asks what its writer meant. */
public final class SqlWarnings {
  private static final int MOST_OPTIONS = 30;

  private final ObjectSchema object;
  private final ZoneId zone;

  private SqlWarnings(ObjectSchema object, ZoneId zone) {
    this.object = object;
    this.zone = zone;
  }

  /** A note for each. */
  public static List<String> in(ScanRequest request, ZoneId zone) {
    return new SqlWarnings(request.object(), zone).inAll(request.conditions()).toList();
  }

  private Stream<String> inAll(List<Condition> conditions) {
    return conditions.stream().flatMap(this::inOne);
  }

  private Stream<String> inOne(Condition condition) {
    if (condition instanceof Condition.And and) {
      return inAll(and.parts());
    }
    if (condition instanceof Condition.Or or) {
      return inAll(or.parts());
    }
    if (condition instanceof Condition.Comparison comparison) {
      return Stream.concat(
          List.of(Operator.EQUAL, Operator.NOT_EQUAL).contains(comparison.operator())
              ? unknownOption(comparison.target(), comparison.value())
              : Stream.empty(),
          dayCutShort(comparison));
    }
    if (condition instanceof Condition.HasElement element) {
      return unknownOption(element.target(), element.element());
    }
    return condition instanceof Condition.In in
        ? in.values().stream().flatMap(value -> unknownOption(in.target(), value))
        : Stream.empty();
  }

  private Stream<String> unknownOption(Condition.Target target, Object value) {
    return object.field(target.field()).stream()
        .filter(
            field ->
                value instanceof String text
                    && !text.isEmpty()
                    && target.members().isEmpty()
                    && !field.options().isEmpty()
                    && !field.options().contains(text))
        .map(
            field ->
                "'%s' is not an option of %s. Options: %s."
                    .formatted(value, field.name(), Texts.list(field.options(), MOST_OPTIONS)));
  }

  /** BETWEEN '2026-11-01' AND '2026-11-30' leaves out nearly all of the 30th. */
  private Stream<String> dayCutShort(Condition.Comparison comparison) {
    if (!(comparison.value() instanceof Instant bound)
        || !List.of(Operator.EQUAL, Operator.LESS_OR_EQUAL).contains(comparison.operator())) {
      return Stream.empty();
    }
    LocalDate day = LocalDate.ofInstant(bound, zone);
    if (!day.atStartOfDay(zone).toInstant().equals(bound)) {
      return Stream.empty();
    }
    Condition.Target target = comparison.target();
    List<String> path =
        Stream.concat(Stream.of(target.field()), target.members().stream())
            .map(SqlText::name)
            .toList();
    return Stream.of(
        "%1$s has a time of day, so %2$s counts only up to 00:00. For that whole day, compare %1$s::DATE."
            .formatted(String.join(".", path), day));
  }
}
