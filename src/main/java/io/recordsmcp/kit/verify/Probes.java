package io.recordsmcp.kit.verify;

import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes conditions of a given form from a sample's own values, so that the sample tells what the
 * vendor must answer. A constant is always one of those values or next to one, which tests whether
 * a bound includes it.
 */
final class Probes {
  /** As seconds, over eleven days. */
  private static final int FAR = 1_000_000;

  private final Sample sample;
  private final RowMatcher matcher;
  private final Predicate<Condition> isSent;
  private final Map<Target, List<Object>> sortedValues = new HashMap<>();

  Probes(Sample sample, Predicate<Condition> isSent) {
    this.sample = sample;
    this.matcher = sample.matcher();
    this.isSent = isSent;
  }

  /** One that some record meets, and if possible one in which every part decides on some record. */
  Optional<Condition> like(Condition form) {
    int size = sample.rows().size();
    Optional<Condition> best = Optional.empty();
    int bestScore = -1;
    for (int step = 0; step < size && bestScore < parts(form).size(); step++) {
      Optional<Condition> probe = metBy(form, (size / 2 + step) % size).filter(isSent);
      if (probe.isPresent() && decidingParts(probe.get()) > bestScore) {
        best = probe;
        bestScore = decidingParts(probe.get());
      }
    }
    return best;
  }

  /** For a sample whose records all meet a probe: one of the same form that none of them meets. */
  Optional<Condition> metByNone(Leaf probe, List<String> options) {
    List<Object> values = values(probe.target());
    return Stream.concat(
            options.stream(),
            values.stream()
                .flatMap(value -> Stream.of(value, neighbour(value, 1), neighbour(value, -1))))
        .<Condition>map(constant -> with(probe, constant))
        .filter(other -> sample.meeting(other).isEmpty())
        .filter(isSent)
        .findFirst();
  }

  /** A bound of this form that lies well beyond all the sample's times or numbers. */
  Optional<Condition> farFromAll(Comparison bound) {
    List<Object> values = values(bound.target());
    return Stream.of(neighbour(values.get(0), -FAR), neighbour(values.get(values.size() - 1), FAR))
        .filter(value -> value instanceof Instant || value instanceof Double)
        .<Condition>map(constant -> with(bound, constant))
        .filter(other -> sample.meeting(other).isEmpty())
        .filter(isSent)
        .findFirst();
  }

  /** The form, with constants that this row meets. */
  private Optional<Condition> metBy(Condition form, int row) {
    if (form instanceof Leaf leaf) {
      return metBy(leaf, sample.rows().get(row));
    }
    List<Condition> made = new ArrayList<>();
    for (Condition part : parts(form)) {
      // Each alternative is met by another row.
      int skipped = form instanceof Condition.Or ? made.size() * 7 : 0;
      metBy(part, (row + skipped) % sample.rows().size()).ifPresent(made::add);
    }
    return Optional.of(
            form instanceof Condition.Or ? new Condition.Or(made) : new Condition.And(made))
        .filter(group -> made.size() == parts(form).size())
        .map(Condition.class::cast);
  }

  private Optional<Condition> metBy(Leaf form, Row row) {
    Object held = matcher.value(form.target(), row);
    if (form instanceof Condition.IsNull) {
      return Optional.<Condition>of(form).filter(same -> RowMatcher.meets(form, held));
    }
    List<Object> values = values(form.target());
    return scalars(held)
        .flatMap(
            value -> {
              int at = Collections.binarySearch(values, value, RowMatcher::compare);
              return Stream.of(
                  value,
                  at > 0 ? values.get(at - 1) : neighbour(value, -1),
                  at + 1 < values.size() ? values.get(at + 1) : neighbour(value, 1));
            })
        .map(constant -> with(form, constant))
        .filter(probe -> RowMatcher.meets(probe, held))
        .findFirst()
        .map(Condition.class::cast);
  }

  private Leaf with(Leaf form, Object constant) {
    Target target = form.target();
    if (form instanceof Condition.In in) {
      // The constant comes last, in case only the first of a list counts.
      Object other =
          values(target).stream()
              .filter(value -> !value.equals(constant))
              .findFirst()
              .orElse(neighbour(constant, 1));
      boolean several = in.values().size() > 1;
      return new Condition.In(
          target,
          several
              ? List.of(
                  values(target).contains(constant) ? other : neighbour(constant, 1), constant)
              : List.of(constant),
          in.negated());
    }
    if (form instanceof Condition.Contains) {
      // Without its first character, in case only beginnings match.
      String text = Texts.prefix(constant.toString(), 20);
      String part =
          text.codePointCount(0, text.length()) > 1
              ? text.substring(text.offsetByCodePoints(0, 1))
              : text;
      return new Condition.Contains(target, part, false);
    }
    if (form instanceof Comparison comparison) {
      return new Comparison(target, comparison.operator(), constant);
    }
    return form instanceof Condition.HasElement ? new Condition.HasElement(target, constant) : form;
  }

  /** How many parts decide on some record. An alternative needs a record that fails all, too. */
  private int decidingParts(Condition probe) {
    if (sample.failing(probe).isEmpty()) {
      return 0;
    }
    List<Condition> parts = parts(probe);
    boolean alternatives = probe instanceof Condition.Or;
    return (int)
        parts.stream()
            .filter(
                part ->
                    sample.rows().stream()
                        .anyMatch(
                            row ->
                                parts.stream()
                                    .allMatch(
                                        other ->
                                            matcher.meets(other, row)
                                                == (other.equals(part) == alternatives))))
            .count();
  }

  private static List<Condition> parts(Condition condition) {
    return condition instanceof Condition.Or or ? or.parts() : Condition.conjuncts(condition);
  }

  private List<Object> values(Target target) {
    return sortedValues.computeIfAbsent(
        target,
        any ->
            sample.rows().stream()
                .flatMap(row -> scalars(matcher.value(target, row)))
                .distinct()
                .sorted(RowMatcher::compare)
                .toList());
  }

  private static Stream<Object> scalars(@Nullable Object value) {
    Stream<?> elements = value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
    // A vendor may take blank text for no value.
    return elements
        .filter(element -> element instanceof Comparable && !element.toString().isBlank())
        .map(Object.class::cast);
  }

  /** A value of the same type, just above or below. */
  private static Object neighbour(Object value, int step) {
    if (value instanceof Long number) {
      return number + step;
    }
    if (value instanceof Double number) {
      return number + step;
    }
    if (value instanceof BigDecimal number) {
      return number.add(BigDecimal.valueOf(step));
    }
    if (value instanceof LocalDate day) {
      return day.plusDays(step);
    }
    if (value instanceof Instant time) {
      return time.plusSeconds(step);
    }
    if (value instanceof Boolean flag) {
      return !flag;
    }
    // It keeps its length, as an id must.
    String text = value.toString();
    return Texts.prefix(text, Math.max(0, text.length() - 1)) + (text.endsWith("0") ? "1" : "0");
  }
}
