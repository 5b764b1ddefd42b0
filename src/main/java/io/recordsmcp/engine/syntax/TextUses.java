package io.recordsmcp.engine.syntax;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Finds where a statement treats a column as text, and where it casts text to something else. */
public final class TextUses {
  private static final String VALUE = "v";

  private static final Pattern TEXT_FUNCTION =
      Pattern.compile(
          "replace|translate|[lr]?trim|regexp_\\w+|(try_)?strptime|substr(ing)?|left|right|len(gth)?"
              + "|lower|upper|split_part|string_split|contains|(starts|ends)_with|strpos|instr|!?~~\\*?");
  private static final Pattern EQUALITY =
      Pattern.compile("COMPARE_(EQUAL|NOTEQUAL|IN|NOT_IN|(NOT_)?DISTINCT_FROM)|OPERATOR_COALESCE");
  private static final Pattern CASTS_ITSELF =
      Pattern.compile("[-+]?\\d*\\.?\\d+|\\d{4}-\\d\\d?-\\d.*");
  private static final Pattern NUMBER_TYPE =
      Pattern.compile("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL|DOUBLE|FLOAT");

  /** A TRY_CAST of one column, to a number or a date. */
  public static final class TryCast {
    private final String column;
    private final boolean toNumber;
    private final JsonNode cast;

    private TryCast(String column, boolean toNumber, JsonNode cast) {
      this.column = column;
      this.toNumber = toNumber;
      this.cast = cast;
    }

    public String column() {
      return column;
    }

    public boolean toNumber() {
      return toNumber;
    }

    /** A statement that gives the values of this field which the cast turns into NULL. */
    public ParseTree failures(String table, String field) {
      JsonNode values =
          Nodes.selectFrom(
              Nodes.column(field).put("alias", VALUE),
              Json.object().put("type", "BASE_TABLE").put("table_name", table));
      JsonNode fails =
          Nodes.allOf(
              List.of(
                  Nodes.operator("OPERATOR_IS_NULL", cast),
                  Nodes.operator("OPERATOR_IS_NOT_NULL", cast.path("child"))));
      return new ParseTree(
          Nodes.selectFrom(Nodes.column(VALUE), Nodes.subquery(values))
              .set("where_clause", Nodes.operator("OPERATOR_TRY", fails)));
    }
  }

  private TextUses() {}

  /**
   * The statement with another column in each place that needs text.
   *
   * @param textOf for the names of a column reference, the column that holds its text, if another
   *     does
   */
  public static Statement readingText(
      Statement statement, Function<List<String>, Optional<String>> textOf) {
    JsonNode root = statement.copyOfTree();
    for (JsonNode column :
        Nodes.all(root).stream()
            .flatMap(TextUses::textOperands)
            .filter(node -> Nodes.is(node, "COLUMN_REF"))
            .toList()) {
      List<String> names = Nodes.columnPath(column);
      textOf
          .apply(names)
          .ifPresent(text -> ((ArrayNode) column.path("column_names")).set(names.size() - 1, text));
    }
    return new Statement(root);
  }

  public static List<TryCast> tryCasts(Statement statement) {
    List<TryCast> casts = new ArrayList<>();
    for (JsonNode node : statement.nodes()) {
      String type = Nodes.text(node.path("cast_type"), "id");
      boolean toNumber = NUMBER_TYPE.matcher(type).matches();
      if (node.path("try_cast").asBoolean(false)
          && (toNumber || type.matches("DATE|TIMESTAMP.*"))) {
        ObjectNode cast = ((ObjectNode) node.deepCopy()).put("alias", "");
        List<JsonNode> parts = Nodes.all(cast);
        List<JsonNode> columns =
            parts.stream().filter(part -> Nodes.is(part, "COLUMN_REF")).toList();
        Set<String> names =
            columns.stream()
                .map(Nodes::columnPath)
                .map(path -> Texts.fold(path.get(path.size() - 1)))
                .collect(toSet());
        if (names.size() == 1 && parts.stream().noneMatch(TextUses::readsOtherRows)) {
          columns.forEach(column -> ((ObjectNode) column).putArray("column_names").add(VALUE));
          casts.add(new TryCast(names.iterator().next(), toNumber, cast));
        }
      }
    }
    return casts;
  }

  private static boolean readsOtherRows(JsonNode node) {
    return Nodes.is(node, "SUBQUERY")
        || Nodes.is(node, "WINDOW")
        || Functions.AGGREGATES.contains(Nodes.functionName(node));
  }

  private static Stream<JsonNode> textOperands(JsonNode node) {
    if (Nodes.is(node, "FUNCTION") && TEXT_FUNCTION.matcher(Nodes.functionName(node)).matches()) {
      return Stream.of(Nodes.child(node, 0));
    }
    if (!EQUALITY.matcher(Nodes.type(node)).matches() && !Nodes.calls(node, "nullif", "ifnull")) {
      return Stream.empty();
    }
    List<JsonNode> operands =
        Stream.concat(
                Stream.of(node.path("left"), node.path("right")),
                node.path("children").valueStream())
            .toList();
    boolean withText =
        operands.stream()
            .flatMap(operand -> Nodes.stringLiteral(operand).stream())
            .anyMatch(text -> !CASTS_ITSELF.matcher(text).matches());
    return withText ? operands.stream() : Stream.empty();
  }
}
