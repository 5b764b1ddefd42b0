package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Says why nothing matched, where the rows at hand show that a text was misspelt or guessed. */
public final class Mismatches {
  private static final int MOST_TESTS = 6;
  private static final int MOST_VALUES = 10;
  private static final int MOST_NEAR = 3;
  private static final int LONGEST_VALUE = 60;

  /** A text that a field was to equal, to hold, or to have among its elements. */
  private record Wanted(Target target, String text, boolean whole, boolean element) {}

  private final TablePlan plan;
  private final Workspace workspace;
  private final List<Wanted> tests;

  public Mismatches(TablePlan plan, Workspace workspace) {
    this.plan = plan;
    this.workspace = workspace;
    this.tests =
        plan.request().conditions().stream()
            .flatMap(Condition::leaves)
            .flatMap(Mismatches::wanted)
            .distinct()
            // A search's table holds only its hits.
            .limit(plan.request().keywords().isEmpty() ? MOST_TESTS : 0)
            .toList();
  }

  public boolean arePossible() {
    return !tests.isEmpty();
  }

  /** A note for each text that no row of the plan's table has. It makes no request. */
  public List<String> notes() {
    try {
      return tests.stream().flatMap(wanted -> explain(wanted).stream()).toList();
    } catch (EngineException notWorthAnError) {
      notWorthAnError.rethrowUnlessOfStatement();
      return List.of();
    }
  }

  private static Stream<Wanted> wanted(Condition.Leaf test) {
    if (test instanceof Condition.Contains contains) {
      return contains.ignoreCase()
          ? Stream.empty()
          : Stream.of(new Wanted(test.target(), contains.part(), false, false));
    }
    List<Object> values = List.of();
    if (test instanceof Condition.Comparison comparison
        && comparison.operator() == Condition.Operator.EQUAL) {
      values = List.of(comparison.value());
    } else if (test instanceof Condition.In in && !in.negated()) {
      values = in.values();
    } else if (test instanceof Condition.HasElement has) {
      values = List.of(has.element());
    }
    return values.stream()
        .filter(value -> value instanceof String text && !text.isBlank())
        .map(
            text ->
                new Wanted(
                    test.target(), (String) text, true, test instanceof Condition.HasElement));
  }

  private Optional<String> explain(Wanted wanted) {
    Field field = plan.table().schema().field(wanted.target().field()).orElseThrow();
    boolean itself = wanted.target().members().isEmpty();
    if (itself && wanted.whole() && !field.options().isEmpty()) {
      // The options say it all, and SqlWarnings gives them.
      return Optional.empty();
    }
    String column = ConditionSql.PLAIN.columns().apply(wanted.target());
    String values =
        "FROM (SELECT %s AS v FROM %s), (SELECT ?::VARCHAR AS w) WHERE v IS NOT NULL"
            .formatted(wanted.element() ? "unnest(" + column + ")" : column, plan.name());
    if (!select(
            "SELECT v "
                + values
                + (wanted.whole() ? " AND v = w" : " AND contains(v, w)")
                + " LIMIT 1",
            wanted)
        .isEmpty()) {
      return Optional.empty();
    }
    String name =
        String.join(
            ".",
            Stream.concat(Stream.of(field.name()), wanted.target().members().stream())
                .map(SqlText::name)
                .toList());
    String missing =
        "No row that was read has %s %s %s"
            .formatted(
                literal(wanted.text()), wanted.whole() && !wanted.element() ? "as" : "in", name);
    List<String> near =
        select(
            "SELECT DISTINCT v %s AND (contains(lower(strip_accents(v)), lower(strip_accents(trim(w))))%s) ORDER BY length(v), v LIMIT %d"
                .formatted(
                    values,
                    wanted.whole() && wanted.text().length() > 3
                        ? " OR (abs(length(v) - length(w)) < 2 AND NOT regexp_matches(w, '\\d') AND"
                            + " damerau_levenshtein(lower(v), lower(w)) < 2)"
                        : "",
                    MOST_NEAR),
            wanted);
    if (!near.isEmpty()) {
      return Optional.of(
          "%s. Text must match exactly, also in letter case; there is %s."
              .formatted(missing, String.join(", ", near)));
    }
    List<String> all =
        select(
            "SELECT v FROM (SELECT DISTINCT v %s LIMIT %d) ORDER BY v"
                .formatted(values, MOST_VALUES + 1),
            wanted);
    if (!all.isEmpty()) {
      return Optional.of("%s. They have %s.".formatted(missing, String.join(", ", all)))
          .filter(note -> wanted.whole() && all.size() <= MOST_VALUES);
    }
    return withoutRows(name, itself ? field.sample() : List.of(), wanted);
  }

  /** The vendor has applied the conditions, so only the schema can tell anything. */
  private Optional<String> withoutRows(String name, List<String> sample, Wanted wanted) {
    if (!sample.isEmpty()) {
      return Optional.of(
              "In a sample of records, %s has %s."
                  .formatted(
                      name,
                      Texts.list(sample.stream().map(Mismatches::literal).toList(), MOST_VALUES)))
          .filter(note -> !sample.contains(wanted.text()));
    }
    return Optional.of("%s was compared in exact letter case; ILIKE ignores it.".formatted(name))
        .filter(note -> Texts.hasLetterCase(wanted.text()) && !wanted.target().is(ObjectSchema.ID));
  }

  private List<String> select(String sql, Wanted wanted) {
    return workspace.select(sql, wanted.text()).rows().stream()
        .map(row -> literal(String.valueOf(row.get(0))))
        .toList();
  }

  private static String literal(String text) {
    return SqlText.literal(
        text.length() > LONGEST_VALUE ? Texts.prefix(text, LONGEST_VALUE) + "…" : text);
  }
}
