package io.recordsmcp.engine;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.catalog.UnknownNameException;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rewords DuckDB's errors for a caller who knows nothing of our tables. */
final class EngineErrors {
  private static final Logger LOG = LoggerFactory.getLogger(EngineErrors.class);
  private static final Pattern UNKNOWN_FIELD =
      Pattern.compile(
          "Referenced column \"(.*?)\" (?:was )?not found|does not have a column named"
              + " \"(.*?)\"(?:\\n"
              + "|$)|Column \"(.*?)\" (?:in \\w+ list not found|does not exist on)");
  private static final Pattern INTERNAL_TABLE = Pattern.compile(Binder.TABLE_PREFIX + "(\\d{1,3})");
  private static final Pattern QUOTED_STATEMENT = Pattern.compile("(?s)\\s*LINE \\d+:.*");

  private static final Pattern ENDS_A_SENTENCE = Pattern.compile("[.?!…]$");
  private static final Pattern TYPE_MISMATCH =
      Pattern.compile("Conversion Error|No function matches|Cannot compare values");

  private EngineErrors() {}

  /** For a failure that running again did not mend. */
  static RecordsException afterReruns(EngineException error) {
    return error.kind() == EngineException.Kind.OUT_OF_MEMORY
        ? new RecordsException(
            LIMIT_EXCEEDED,
            error.getMessage()
                + ". Join on a key, filter sooner, or build smaller values; or raise"
                + " limits.engine_megabytes, or store.megabytes for a large join or sort.")
        : new RecordsException(
            SOURCE_UNAVAILABLE,
            "The SQL engine's process ended twice while it ran this statement: %s. If that happens again, write the statement another way."
                .formatted(error.getMessage()));
  }

  /** A failure that running again may mend comes back as it is. */
  static RuntimeException explain(EngineException error, String sql, List<Table> tables) {
    return switch (error.kind()) {
      case OUT_OF_MEMORY, REPLACED, CRASHED -> error;
      case STORAGE -> ofStore(error);
      case INTERNAL -> ofFault(error);
      case STATEMENT -> ofStatement(error, sql, tables);
    };
  }

  private static RecordsException ofStore(EngineException error) {
    LOG.warn("The store failed: {}", Texts.oneLine(error.getMessage(), 600));
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        error.isAboutFullDisk()
            ? "The disk of the server's store is full. Free some room on it, or move store.path."
            : "The server could not read or write its store; its log has the cause.");
  }

  /** DuckDB's words may hold anything that it was working on, so only the log gets them. */
  private static RecordsException ofFault(EngineException error) {
    LOG.warn("DuckDB failed, and is replaced: {}", Texts.oneLine(error.getMessage(), 600));
    return new RecordsException(
        INVALID_REQUEST,
        "This statement meets an internal error in DuckDB. Nothing is harmed; write it another"
            + " way.");
  }

  private static RecordsException ofStatement(
      EngineException error, String sql, List<Table> tables) {
    String message = QUOTED_STATEMENT.matcher(error.getMessage()).replaceFirst("");
    Optional<String> field = unknownField(message);
    if (field.isPresent()) {
      // A field that some table does have was written in the wrong place, which DuckDB says best.
      List<Table> lacking =
          tables.stream().filter(table -> table.schema().field(field.get()).isEmpty()).toList();
      if (!tables.isEmpty() && lacking.size() == tables.size()) {
        return new UnknownNameException(
            Table.unknownField(field.get(), tables).getMessage() + quotingAdvice(field.get(), sql));
      }
    }
    String named =
        INTERNAL_TABLE
            .matcher(message)
            .replaceAll(match -> Matcher.quoteReplacement(tableName(match.group(1), tables)));
    String cause = Texts.oneLine(named.replaceAll("\"?records_mcp_\\d+\"?", "…"), 600);
    return new RecordsException(
        INVALID_REQUEST,
        "SQL error: "
            + (ENDS_A_SENTENCE.matcher(cause).find() ? cause : cause + ".")
            + typeAdvice(message));
  }

  private static String quotingAdvice(String name, String sql) {
    Pattern asValue =
        Pattern.compile(
            "(?i)(=|<>|\\blike|\\bin\\s*\\()\\s*" + Pattern.quote(SqlText.quoted(name)));
    return asValue.matcher(sql).find()
        ? " If it is meant as text, write %s.".formatted(SqlText.literal(name))
        : "";
  }

  private static String typeAdvice(String message) {
    // What follows the first line is DuckDB's list of candidates, with types of its own.
    String cause = message.lines().findFirst().orElse("");
    if (!TYPE_MISMATCH.matcher(cause).find()) {
      return "";
    }
    if (cause.contains("[]")) {
      return " Test a list with list_contains(field, value), or unnest it.";
    }
    return cause.contains("STRUCT(")
        ? " Use a member of a STRUCT, as in field._id or field._name."
        : " get-schema shows each field's type, and TRY_CAST gives NULL for what does not fit.";
  }

  private static Optional<String> unknownField(String message) {
    Matcher matcher = UNKNOWN_FIELD.matcher(message);
    return matcher.find()
        ? IntStream.rangeClosed(1, 3).mapToObj(matcher::group).filter(Objects::nonNull).findFirst()
        : Optional.empty();
  }

  private static String tableName(String index, List<Table> tables) {
    return tables.stream()
        .skip(Integer.parseInt(index))
        .map(Table::name)
        .findFirst()
        .orElse("a table");
  }
}
