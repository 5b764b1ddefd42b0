package io.recordsmcp.testing;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.text.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One short statement for each column and kind of condition or order, where random ones leave gaps.
 */
public final class PlainQuestions {
  private PlainQuestions() {}

  public static List<Generated> about(ExpectedTable table, String from, Reference reference) {
    List<Generated> questions = new ArrayList<>();
    List<String> equalities = new ArrayList<>();
    Consumer<String> ask =
        condition ->
            questions.add(
                new Generated(
                    "SELECT %s FROM %s t WHERE %s"
                        .formatted(
                            questions.size() % 2 == 0
                                ? "count(*)"
                                : "count(*), min(_id), count(DISTINCT _id)",
                            from,
                            condition),
                    false));
    ask.accept("true");
    ask.accept("true");
    questions.add(new Generated("SELECT count(*) FROM " + from + " t", false));
    for (DataType.Member column : table.columns()) {
      String name =
          "t."
              + SqlText.name(column.name())
              + (column.type() instanceof DataType.Struct ? "._id" : "");
      boolean isList = column.type() instanceof DataType.ListOf;
      List<String> values =
          reference.rows(
              "SELECT v::VARCHAR FROM (SELECT %s AS v FROM %s t) WHERE v::VARCHAR <> '' GROUP BY v ORDER BY v"
                  .formatted(isList ? "unnest(" + name + ")" : name, from));
      if (values.isEmpty()) {
        continue;
      }
      String middle = SqlText.literal(values.get(values.size() / 2));
      String last = SqlText.literal(values.get(values.size() - 1));
      if (isList) {
        ask.accept("list_contains(%s, %s)".formatted(name, last));
        continue;
      }
      equalities.add(name + " = " + last);
      Stream.of(
              " = " + last,
              " <> " + last,
              " IN (%s, %s)".formatted(middle, last),
              " IS NULL",
              " IS NOT NULL")
          .forEach(test -> ask.accept(name + test));
      if (column.type() == Scalar.VARCHAR) {
        ask.accept("contains(%s, %s)".formatted(name, last));
      } else if (column.type() != Scalar.BOOLEAN) {
        Stream.of(" < ", " <= ", " > ", " >= ")
            .forEach(operator -> ask.accept(name + operator + middle));
        Stream.of(", _id LIMIT 2", " DESC, _id DESC LIMIT 7", " DESC NULLS FIRST, _id LIMIT 600")
            .forEach(
                order ->
                    questions.add(
                        new Generated(
                            "SELECT _id FROM %s t ORDER BY %s%s".formatted(from, name, order),
                            true)));
      }
    }
    for (int index = 1; index < equalities.size(); index++) {
      ask.accept(equalities.get(index - 1) + " OR " + equalities.get(index));
      ask.accept(equalities.get(index - 1) + " AND " + equalities.get(index));
    }
    return questions;
  }
}
