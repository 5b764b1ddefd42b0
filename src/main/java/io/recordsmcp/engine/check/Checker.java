package io.recordsmcp.engine.check;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.EngineException;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Turns a guarded tree into the text that runs. DuckDB runs only text, and its printer is not
 * faithful, so each text passes three checks:
 *
 * <ol>
 *   <li>It parses back to the tree.
 *   <li>Its plan reads only the call's own tables.
 *   <li>Its plan drops no digit, after {@link Widening} if need be, or the answer says so.
 * </ol>
 */
public final class Checker {
  private static final Logger LOG = LoggerFactory.getLogger(Checker.class);
  private static final int CACHED_CHARS = 2_000_000;
  private static final int MOST_ROUNDS = 8;

  /**
   * @param exact false if it may round a number that the statement does not round
   */
  record Checked(String sql, List<ResultTable.Column> columns, boolean exact) {}

  private record Key(String tree, Map<String, String> tables) {
    int chars() {
      return 2 * tree.length() + tables.values().stream().mapToInt(String::length).sum();
    }
  }

  /** Pages of one answer, and agents that poll, run the same statement again and again. */
  private final Cache<Key, Checked> checked =
      Caffeine.newBuilder()
          .maximumWeight(CACHED_CHARS)
          .<Key, Checked>weigher((key, text) -> key.chars() + 100 * text.columns().size())
          .executor(Runnable::run)
          .build();

  /**
   * @param tables for each table that it may read, the columns as CREATE TABLE lists them
   */
  Checked check(JsonNode tree, Map<String, String> tables, Workspace workspace) {
    Key key = new Key(BoundText.MAPPER.writeValueAsString(tree), tables);
    Checked known = checked.getIfPresent(key);
    if (known == null) {
      known = keepingDigits(tree, changed -> bind(changed, tables, workspace));
      checked.put(key, known);
    }
    return known;
  }

  private static Checked keepingDigits(JsonNode tree, Function<JsonNode, BoundText> binder) {
    BoundText written = binder.apply(tree);
    Widening widening = new Widening(binder);
    try {
      BoundText bound =
          Widening.interpolates(written)
              ? binder.apply(widening.ofInterpolation(written))
              : written;
      LostDigits lost = LostDigits.in(bound);
      for (int round = 0; lost.any() && round < MOST_ROUNDS; round++) {
        JsonNode wider = widening.of(bound, lost);
        if (wider.equals(bound.tree())) {
          break;
        }
        bound = binder.apply(wider);
        lost = LostDigits.in(bound);
      }
      if (bound.columns().size() == written.columns().size()) {
        return new Checked(bound.sql(), named(bound.columns(), written.columns()), !lost.any());
      }
    } catch (EngineException e) {
      e.rethrowUnlessOfStatement();
      if (Narrowing.mayHelp(e)) {
        throw e;
      }
      LOG.debug("A widened statement does not bind", e);
    } catch (RecordsException e) {
      if (e.code() != INVALID_REQUEST) {
        throw e;
      }
      LOG.debug("A widened statement does not pass the checks", e);
    }
    return new Checked(written.sql(), written.columns(), false);
  }

  private static BoundText bind(JsonNode tree, Map<String, String> tables, Workspace workspace) {
    JsonNode meant = PrinterFaults.avoided(tree);
    ObjectNode document = Json.object().put("error", false);
    document.putArray("statements").addObject().set("node", PrinterFaults.withQuotes(meant));
    return BoundText.of(
        new Command.Plan(tables, BoundText.MAPPER.writeValueAsString(document), true),
        read -> {
          if (!SameTree.test(meant, read)) {
            throw new RecordsException(
                INVALID_REQUEST,
                "The statement was not run: DuckDB would read part of it differently from how it"
                    + " was checked. Write its most unusual part in a plainer way.");
          }
        },
        workspace);
  }

  /** A column without an alias is named by its expression, as the caller wrote it. */
  private static List<ResultTable.Column> named(
      List<ResultTable.Column> columns, List<ResultTable.Column> names) {
    return IntStream.range(0, columns.size())
        .mapToObj(at -> new ResultTable.Column(names.get(at).name(), columns.get(at).type()))
        .toList();
  }
}
