package io.recordsmcp.resources;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.prompts.PromptFile;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.render.RecordUri;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.schema.SchemaTool;
import java.net.URI;
import java.net.URLDecoder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.node.ObjectNode;

/**
 * A resource's URI: an object's schema, or with an id one whole record.
 *
 * @param format the value of {@code ?format=}, as a tool's arguments
 */
public record ResourceRequest(
    String source, String object, Optional<String> id, ObjectNode format) {
  public static final List<ResourceTemplate> TEMPLATES =
      List.of(
          template("schema", "{source}/{object}"), template("record", "{source}/{object}/{id}"));

  private static final Pattern URI =
      Pattern.compile(
          Pattern.quote(RecordUri.SCHEME)
              + "([^/?]+)/([^/?]+)(?:/([^/?]+))?(?:\\?format=([\\w-]+))?");

  public static ResourceRequest parse(String uri) {
    Matcher parts = URI.matcher(uri);
    try {
      if (parts.matches()) {
        return new ResourceRequest(
            decode(parts.group(1)),
            decode(parts.group(2)),
            Optional.ofNullable(parts.group(3)).map(ResourceRequest::decode),
            Json.object().put(Parameter.FORMAT.name(), parts.group(4)));
      }
    } catch (IllegalArgumentException brokenEscape) {
      throw unknown();
    }
    throw unknown();
  }

  public Tool.Reply read(ToolContext context) {
    return context
        .catalog(false)
        .reloadingOnUnknownName(
            catalog -> {
              Table table = catalog.describe(catalog.resolve(source, object));
              return id.isPresent()
                  ? record(table, id.get(), catalog, context)
                  : schema(table, context);
            });
  }

  private static Tool.Reply schema(Table table, ToolContext context) {
    SchemaTool tool = new SchemaTool();
    return tool.answer(
        new Arguments(Json.object().put("object", table.object().sqlName()), tool.parameters()),
        context);
  }

  private static Tool.Reply record(Table table, String id, Catalog catalog, ToolContext context) {
    RecordsException missing =
        new RecordsException(NOT_FOUND, "%s has no record %s.".formatted(table.name(), id));
    if (table.schema().fields().get(0).type() == DataType.Scalar.BIGINT
        && Json.wholeNumber(Json.MAPPER.stringNode(id)).isEmpty()) {
      throw missing;
    }
    String sql =
        "SELECT * FROM %s WHERE _id = %s LIMIT 1"
            .formatted(table.object().sqlName(), SqlText.literal(id));
    QueryResult result =
        context
            .engine()
            .run(
                new Query(
                    sql,
                    context.now(),
                    1,
                    1,
                    ResultPosition.START,
                    Query.Freshness.CURRENT,
                    Optional.empty()),
                catalog,
                context.call());
    if (result.rest() instanceof QueryResult.Unread unread) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "The record is not %s. Use query, which can go on.".formatted(AnswerRows.extent(unread)));
    }
    QueryResult.ResultRow row = result.rows().stream().findFirst().orElseThrow(() -> missing);
    List<Answer.Column> columns = AnswerRows.columns(result.columns());
    Answer.Entry entry =
        new Answer.Entry(
            AnswerRows.values(columns, row.values()),
            AnswerRows.uri(result, row),
            AnswerRows.vendorRendering(table, row.id(), context));
    AnswerStatus status =
        new AnswerStatus(
            "record",
            0,
            OptionalLong.of(1),
            Optional.empty(),
            "",
            "",
            result.remarks().caveats(),
            catalog.outages());
    return new Tool.Reply(
        new Answer(columns, List.of(entry), true, List.of(), shown -> status),
        List.of(table.name()));
  }

  private static ResourceTemplate template(String name, String path) {
    return new ResourceTemplate(
        RecordUri.SCHEME + path, name, PromptFile.read("resources/" + name), "text/markdown");
  }

  private static String decode(String part) {
    return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
  }

  private static RecordsException unknown() {
    return new RecordsException(
        NOT_FOUND, "A resource is records://SOURCE/OBJECT or records://SOURCE/OBJECT/ID.");
  }
}
