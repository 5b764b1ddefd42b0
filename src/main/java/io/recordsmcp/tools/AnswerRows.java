package io.recordsmcp.tools;

import static io.recordsmcp.call.ErrorCode.CANCELLED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.read.ResumePoint;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.RecordUri;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Turns the engine's rows into an answer's. */
public final class AnswerRows {
  private AnswerRows() {}

  /** A repeated name gets _2, _3. */
  public static List<Answer.Column> columns(List<ResultTable.Column> columns) {
    UniqueNames names = new UniqueNames();
    return columns.stream()
        .map(
            column ->
                new Answer.Column(
                    names.claim(column.name()),
                    column.type(),
                    Answer.Column.of(column.name(), column.type()).isId()))
        .toList();
  }

  public static Map<String, @Nullable Object> values(List<Answer.Column> columns, Row row) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (int index = 0; index < columns.size(); index++) {
      values.put(columns.get(index).name(), row.get(index));
    }
    return values;
  }

  public static Optional<RecordUri> uri(QueryResult result, QueryResult.ResultRow row) {
    return result
        .record()
        .map(records -> records.table().object())
        .flatMap(
            object ->
                row.id()
                    .map(
                        id ->
                            new RecordUri(
                                object.source().name(), object.summary().name(), id.toString())));
  }

  /**
   * The vendor's own rendering of a whole record. Where that cannot be had, ours of the same record
   * serves.
   */
  public static Optional<JsonNode> vendorRendering(
      Table table, Optional<Object> id, ToolContext context) {
    try {
      return id.flatMap(
          known ->
              switch (context.format()) {
                case MARKDOWN ->
                    table
                        .source()
                        .markdown(table.schema(), known, context.call())
                        .<JsonNode>map(Json.MAPPER::stringNode);
                case JSON_LD ->
                    table
                        .source()
                        .jsonLd(table.schema(), known, context.call())
                        .map(JsonNode.class::cast);
                case JSON -> Optional.empty();
              });
    } catch (RecordsException e) {
      if (e.code() == CANCELLED) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** "in the first 200,000 of 512,330 records". */
  public static String extent(QueryResult.Unread unread) {
    ResumePoint resumePoint = unread.from().resumePoint();
    OptionalLong all =
        resumePoint.records().stream()
            .filter(records -> records > resumePoint.recordsBefore())
            .findFirst();
    return "in the first %s%s records"
        .formatted(
            Texts.number(resumePoint.recordsBefore()),
            all.isPresent() ? " of " + Texts.number(all.getAsLong()) : "");
  }
}
