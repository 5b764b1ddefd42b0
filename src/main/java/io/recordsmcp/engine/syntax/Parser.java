package io.recordsmcp.engine.syntax;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.JsonNode;

/** From text to a guarded {@link Statement}, by DuckDB's own parser. */
public final class Parser {
  private static final int CACHED_CHARS = 2_000_000;

  private static final Pattern HYPHENATED_TABLE =
      Pattern.compile("(?i)\\b(?:from|join)\\s+(\\w+)\\.(\\w+(?:-\\w+)+)");

  /** Pages of one answer, and agents that poll, send the same text again and again. */
  private final Cache<String, Statement> statements =
      Caffeine.newBuilder()
          .maximumWeight(CACHED_CHARS)
          .<String, Statement>weigher((sql, statement) -> 40 * sql.length())
          .executor(Runnable::run)
          .build();

  public Statement parse(String sql, Workspace workspace) {
    Statement known = statements.getIfPresent(sql);
    if (known != null) {
      return known;
    }
    JsonNode root = tree(SqlCleanup.clean(sql), workspace);
    Summarize.expand(root, template -> tree(template, workspace));
    Statement statement = new Statement(root);
    statements.put(sql, statement);
    return statement;
  }

  private static JsonNode tree(String cleaned, Workspace workspace) {
    JsonNode parsed = read((String) workspace.run(new Command.Parse(cleaned)).only());
    if (parsed.path("error").asBoolean(false)) {
      throw refusal(cleaned, parsed);
    }
    if (parsed.path("statements").size() != 1) {
      throw new RecordsException(
          INVALID_REQUEST,
          "Send exactly one SELECT statement; this text holds %d."
              .formatted(parsed.path("statements").size()));
    }
    Nodes.keepDoubles(parsed);
    return parsed.path("statements").path(0).path("node");
  }

  private static JsonNode read(String json) {
    try {
      return Json.MAPPER.readTree(json);
    } catch (StreamConstraintsException e) {
      throw SqlCleanup.tooDeep();
    } catch (JacksonException e) {
      throw new RecordsException(
          INVALID_REQUEST, "The statement holds a number that is out of range.");
    }
  }

  private static RecordsException refusal(String sql, JsonNode error) {
    String message = Json.text(error.path("error_message"));
    if (message.startsWith("Only SELECT")) {
      return new RecordsException(
          INVALID_REQUEST,
          Pattern.compile("(?i)\\bpivot\\b").matcher(sql).find()
              ? "PIVOT needs its values listed: PIVOT … ON field IN ('a', 'b')."
              : "Only one SELECT statement is allowed: this server only reads. get-schema lists"
                  + " objects and fields.");
    }

    if (message.contains("depth limit") || message.contains("memory exhausted")) {
      return SqlCleanup.tooDeep();
    }
    String cause =
        message.contains("NOT IMPLEMENTED") ? "unknown syntax" : Texts.oneLine(message, 300);
    return new RecordsException(INVALID_REQUEST, "SQL error: " + cause + "." + advice(sql, error));
  }

  private static String advice(String sql, JsonNode error) {
    Matcher hyphenated = HYPHENATED_TABLE.matcher(sql);
    if (hyphenated.find()) {
      return " Quote a name with a hyphen: %s.\"%s\"."
          .formatted(hyphenated.group(1), hyphenated.group(2));
    }
    if (Texts.fold(sql).matches("(?s)(show|desc)\\b.*")) {
      return " " + StatementGuard.USE_GET_SCHEMA;
    }
    Optional<String> example = OtherDialects.insteadOfSyntax(sql);
    if (example.isPresent()) {
      return " The dialect is DuckDB; write it like %s.".formatted(example.get());
    }
    int position = (int) Math.min(sql.length(), Json.wholeNumber(error.path("position")).orElse(0));
    String around =
        sql.substring(Math.max(0, position - 30), Math.min(sql.length(), position + 30));
    return " Near: %s. The dialect is DuckDB: \"names\" take double quotes, 'text' single ones."
        .formatted(Texts.oneLine(around, 80));
  }
}
