package io.recordsmcp.engine.plan;

import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.syntax.TextUses;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.WrittenText;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** What can go wrong with text: it is masked, it holds numbers or dates, or it stands for them. */
public final class TextValues {
  private static final String NUMBER =
      "[\\s(`'+−\\p{Sc}-]*(\\d{1,3}([\\pZ,.'’]\\d{2,3})+|\\d+)([.,]\\d+)?\\pZ?[万萬亿億]?[\\s\\p{Sc}%元)-]*";
  private static final String DATE = "[`']?\\d{1,4}[-/.年]\\d\\d?[-/.月]\\d.*";

  private TextValues() {}

  /** The statement with a field's {@link WrittenText} wherever it needs text. */
  public static Statement withWrittenText(Statement statement, List<Table> tables) {
    if (tables.stream()
        .flatMap(table -> table.schema().fields().stream())
        .noneMatch(WrittenText::isTwin)) {
      return statement;
    }
    return TextUses.readingText(
        statement,
        names -> {
          String field = names.get(names.size() - 1);
          String alias = names.size() > 1 ? names.get(names.size() - 2) : "";
          boolean named =
              statement.tables().stream().anyMatch(use -> use.alias().equalsIgnoreCase(alias));
          List<ObjectSchema> owners =
              IntStream.range(0, tables.size())
                  .filter(
                      index ->
                          !named || statement.tables().get(index).alias().equalsIgnoreCase(alias))
                  .mapToObj(index -> tables.get(index).schema())
                  .filter(object -> object.field(field).isPresent())
                  .toList();
          return Optional.of(WrittenText.nameFor(field))
              .filter(
                  twin ->
                      !owners.isEmpty()
                          && owners.stream()
                              .allMatch(
                                  object ->
                                      object.field(twin).filter(WrittenText::isTwin).isPresent()));
        });
  }

  /** Why the statement's answer may be wrong. Its tables have been filled. */
  public static List<String> caveats(
      Statement statement, List<TablePlan> plans, CheckedWorkspace workspace) {
    Set<String> caveats = new LinkedHashSet<>();
    List<TextUses.TryCast> casts = TextUses.tryCasts(statement);
    for (TablePlan plan : plans) {
      for (Field field : plan.request().fields()) {
        String name = SqlText.name(field.name());
        boolean castable = field.has(Field.Trait.CASTABLE);
        if ((castable || field.has(Field.Trait.MAYBE_CASTABLE))
            && statement.orders(field.name())
            && (castable || looksCastable(plan, field, workspace))) {
          caveats.add(
              "%s was ordered as text, where '9' comes after '10'. %s"
                  .formatted(name, field.note())
                  .strip());
        }
        if (field.has(Field.Trait.MASKED)
            && statement.comparedColumns().contains(Texts.fold(field.name()))) {
          caveats.add(
              "%s is masked, so values that differ can look alike and none equals its real text. %s"
                  .formatted(name, field.note())
                  .strip());
        }
        if (field.type() == DataType.Scalar.VARCHAR
            && casts.stream()
                .anyMatch(
                    cast ->
                        cast.column().equalsIgnoreCase(field.name())
                            && dropsValues(cast, plan, field, workspace))) {
          caveats.add(
              "TRY_CAST gives NULL for values of %s that have separators or signs; replace() those first. %s"
                  .formatted(name, field.note())
                  .strip());
        }
      }
    }
    return List.copyOf(caveats);
  }

  /** By the rows at hand. Dates that begin with the year and have all their digits sort as text. */
  private static boolean looksCastable(TablePlan plan, Field field, CheckedWorkspace workspace) {
    String sql =
        """
        SELECT count(v) > 0 AND 2 * count_if(regexp_full_match(v, ?) AND NOT regexp_matches(v, '^\\d{4}-\\d\\d-\\d\\d')) >= count(v)
        FROM (SELECT %s AS v FROM %s)
        """
            .formatted(SqlText.quoted(field.name()), plan.name());
    return Boolean.TRUE.equals(workspace.select(sql, NUMBER + "|" + DATE).only());
  }

  private static boolean dropsValues(
      TextUses.TryCast cast, TablePlan plan, Field field, CheckedWorkspace workspace) {
    String kind = SqlText.literal(cast.toNumber() ? NUMBER : DATE);
    try {
      return !workspace
          .select(
              cast.failures(plan.name(), field.name()),
              sql ->
                  "FROM (%s) failed(v) WHERE regexp_full_match(v, %s) LIMIT 1".formatted(sql, kind))
          .rows()
          .isEmpty();
    } catch (EngineException anotherColumn) {
      anotherColumn.rethrowUnlessOfStatement();
      // The statement gave this name to something that is not the field.
      return false;
    }
  }
}
