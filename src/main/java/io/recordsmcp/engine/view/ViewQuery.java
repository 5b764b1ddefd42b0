package io.recordsmcp.engine.view;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.engine.plan.ConditionSql;
import io.recordsmcp.engine.plan.TablePlan;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.view.BoundView.ViewColumn;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.KeywordMatcher;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The statements that give a view's rows for one plan. Nothing that the caller wrote goes into
 * them: only its plain conditions, written anew, and only on columns that cannot fail.
 *
 * @param parser turns the SQL written here into a statement
 */
public record ViewQuery(TablePlan plan, BoundView view, Function<String, Statement> parser) {
  /** Every row that may meet the plan's conditions. */
  public Statement allRows() {
    List<Condition> infallible =
        plan.request().conditions().stream()
            .filter(
                condition ->
                    targets(condition)
                        .allMatch(
                            target ->
                                column(target.field()).filter(ViewColumn::infallible).isPresent()))
            .toList();
    ConditionSql sql =
        new ConditionSql(
            target ->
                ConditionSql.path(name(view.column(target.field()).position()), target.members()));
    return view.statement()
        .readBy(parser.apply("SELECT * FROM t " + alias() + sql.where(infallible)));
  }

  /** Present where the table below can apply all conditions, and so count or stop early. */
  public Optional<Statement> count() {
    return where()
        .map(where -> view.statement().narrowedBy(parser.apply("SELECT count(*) FROM t" + where)));
  }

  /** As {@link #count}, for exactly the rows that meet the conditions, in this order. */
  public Optional<Statement> rowsInOrder(List<SortKey> order) {
    if (!order.stream()
        .allMatch(
            key ->
                origin(key.field()).isPresent() && field(key.field()).type() instanceof Scalar)) {
      return Optional.empty();
    }
    String keys =
        order.stream()
            .map(
                key ->
                    below(Target.of(key.field()))
                        + (key.descending() ? " DESC" : "")
                        + (key.nullsFirst() ? " NULLS FIRST" : ""))
            .collect(joining(", "));
    return where()
        .map(
            where ->
                view.statement()
                    .narrowedBy(
                        parser.apply(
                            "SELECT 1 FROM t"
                                + where
                                + (keys.isEmpty() ? "" : " ORDER BY " + keys))));
  }

  /** The search of the table below that has the same hits, if there is one. */
  public Optional<Keywords> keywordsBelow(Keywords keywords) {
    List<String> fields = new ArrayList<>();
    for (Field field : plan.request().fields()) {
      long terms =
          keywords.terms().stream()
              .filter(term -> KeywordMatcher.mayFind(keywords, field, term))
              .count();
      if (terms == 0) {
        continue;
      }
      Optional<Target> origin = origin(field.name()).filter(target -> target.members().isEmpty());
      // A named field is searched for every term and, if it is a link, in every member that is
      // read.
      boolean same =
          (terms == keywords.terms().size() || !field.name().equals(ObjectSchema.ID))
              && !(field.type() instanceof DataType.Struct
                  && view.statement().readsMembersOf(origin.map(Target::field).orElse("")));
      if (origin.isEmpty() || !same) {
        return Optional.empty();
      }
      fields.add(origin.get().field());
    }
    return Optional.of(new Keywords(keywords.terms(), keywords.match(), fields))
        .filter(below -> !fields.isEmpty());
  }

  /**
   * A query for the plan's fields.
   *
   * @param rows the SQL of one of the statements above
   * @param withId false if nothing reads a made-up id, which needs every column
   */
  public String fieldsOf(String rows, boolean withId) {
    return plan.request().fields().stream()
        .map(
            field ->
                column(field.name())
                        .map(column -> value(field, column))
                        .orElse(withId ? digest() : "0::BIGINT")
                    + " AS "
                    + SqlText.quoted(field.name()))
        .collect(joining(", ", "SELECT ", " FROM (" + rows + ") " + alias()));
  }

  /** An order for {@link #fieldsOf} that depends on its values alone. */
  public String byEveryField() {
    return IntStream.rangeClosed(2, plan.request().fields().size())
        .mapToObj(position -> position + ", ")
        .collect(joining("", " ORDER BY ", "1"));
  }

  /** A cast to the described type would drop a collation, or some of a product's places. */
  private static String value(Field field, ViewColumn column) {
    boolean ownType =
        field.has(Field.Trait.COLLATED)
            || (!column.infallible()
                && (field.type() instanceof DataType.Other
                    || field.type().sql().contains("DECIMAL")));
    return name(column.position()) + (ownType ? "" : "::" + field.type().sql());
  }

  /** Of the visible values alone, and the same under any conditions, as a row's number is not. */
  private String digest() {
    return plan.table().schema().fields().stream()
        .skip(1)
        .map(field -> value(field, view.column(field.name())))
        .collect(joining(", ", "(hash(", ") >> 16)::BIGINT"));
  }

  private Optional<String> where() {
    List<Condition> conditions = plan.request().conditions();
    boolean possible =
        view.isOfRecords()
            && plan.onlyConditions()
            && conditions.stream()
                .flatMap(ViewQuery::targets)
                .allMatch(target -> origin(target.field()).isPresent());
    return possible
        ? Optional.of(new ConditionSql(this::below).where(conditions))
        : Optional.empty();
  }

  private String below(Target target) {
    Target origin = origin(target.field()).orElseThrow();
    return ConditionSql.path(
        SqlText.quoted(view.statement().tables().get(0).alias()),
        Stream.of(List.of(origin.field()), origin.members(), target.members())
            .flatMap(List::stream)
            .toList());
  }

  private Field field(String name) {
    return plan.table().schema().field(name).orElseThrow();
  }

  private Optional<ViewColumn> column(String field) {
    return Optional.ofNullable(view.columns().get(field));
  }

  private Optional<Target> origin(String field) {
    return column(field).flatMap(ViewColumn::origin);
  }

  private String alias() {
    return IntStream.range(0, view.width())
        .mapToObj(ViewQuery::name)
        .collect(joining(", ", "records_mcp_view(", ")"));
  }

  private static String name(int position) {
    return "records_mcp_" + position;
  }

  private static Stream<Target> targets(Condition condition) {
    return Condition.leaves(condition).map(Condition.Leaf::target);
  }
}
