package io.recordsmcp.engine.syntax;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Refuses whatever in a statement could do more than read the caller's objects. */
final class StatementGuard {
  static final String USE_GET_SCHEMA =
      "Call get-schema instead: with no arguments it lists the objects, and with object it lists"
          + " their fields.";

  private static final int WIDEST_PADDING = 1_000;
  private static final Pattern WIDE_FORMAT =
      Pattern.compile("%[^a-zA-Z%]{0,20}(\\*|\\d{4})|\\{[^}]{0,20}(\\{|\\d{4})");

  private StatementGuard() {}

  static void check(JsonNode root) {
    for (JsonNode node : Nodes.all(root)) {
      switch (Nodes.type(node)) {
        case "SHOW_REF" -> throw refusal("SHOW and DESCRIBE are not available. " + USE_GET_SCHEMA);
        case "RECURSIVE_CTE_NODE" ->
            throw refusal(
                "Recursive CTEs are not allowed. For a run of numbers or dates, use"
                    + " generate_series.");
        case "VALUE_PARAMETER" ->
            throw refusal("The statement holds a parameter such as ? or $1. Write the value out.");
        case "TABLE_FUNCTION" -> checkTableFunction(node.path("function"));
        default -> {}
      }
      if (node.hasNonNull("sample") || node.hasNonNull("at_clause")) {
        throw refusal(
            "SAMPLE and AT are not available. Use LIMIT, or ORDER BY hash(_id) LIMIT for a"
                + " spread.");
      }
      if (node.has("function_name")) {
        checkFunction(node);
      }
    }
  }

  /** The calls of generate_series and range whose length can be checked before anything is read. */
  static List<JsonNode> constantSeries(JsonNode root) {
    List<JsonNode> nodes = Nodes.all(root);
    Set<JsonNode> streamed = Collections.newSetFromMap(new IdentityHashMap<>());
    nodes.stream()
        .filter(node -> Nodes.type(node).equals("TABLE_FUNCTION"))
        .forEach(table -> streamed.add(table.path("function")));
    List<JsonNode> constant = new ArrayList<>();
    for (JsonNode node : nodes) {
      if (!Functions.SERIES.contains(Nodes.functionName(node))) {
        continue;
      }
      if (ExpressionReader.isConstant(node)) {
        constant.add(node);
      } else if (!streamed.contains(node)) {
        throw refusal(
            "As a list, %s needs constant bounds. Put it in FROM instead."
                .formatted(Nodes.functionName(node)));
      }
    }
    return constant;
  }

  private static void checkTableFunction(JsonNode function) {
    String name = Nodes.functionName(function);
    if (!Functions.TABLES.contains(name) && !Functions.SERIES.contains(name)) {
      throw refusal(
          "The table function %s is not allowed. Tables are source.object (see get-schema), CTEs, VALUES, unnest, json_each and generate_series."
              .formatted(name));
    }
  }

  private static void checkFunction(JsonNode function) {
    String name = Nodes.functionName(function);
    if (!Functions.ALLOWED.contains(name)) {
      throw refusal(
          "The function %s is unknown or not allowed. The dialect is DuckDB; %s."
              .formatted(name, alternative(name)));
    }
    boolean plainCall = Nodes.receiver(function).isEmpty();
    if (List.of("lpad", "rpad").contains(name)
        && !(plainCall
            && Nodes.integerLiteral(Nodes.child(function, 1)).orElse(Long.MAX_VALUE)
                <= WIDEST_PADDING)) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "%s needs its width written as a number of at most %s."
              .formatted(name, Texts.number(WIDEST_PADDING)));
    }
    if (List.of("printf", "format").contains(name)
        && !(plainCall
            && Nodes.stringLiteral(Nodes.child(function, 0))
                .filter(WIDE_FORMAT.asPredicate().negate())
                .isPresent())) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "%s needs its format written out, with widths under %s."
              .formatted(name, Texts.number(WIDEST_PADDING)));
    }
  }

  private static String alternative(String function) {
    return OtherDialects.insteadOfFunction(function)
        .map(example -> "write it like " + example)
        .orElseGet(
            () ->
                "nearest allowed: "
                    + String.join(
                        ", ", Spelling.nearest(function, new TreeSet<>(Functions.ALLOWED), 3)));
  }

  private static RecordsException refusal(String message) {
    return new RecordsException(INVALID_REQUEST, message);
  }
}
