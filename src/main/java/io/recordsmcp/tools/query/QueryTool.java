package io.recordsmcp.tools.query;

import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.cursor.Cursor;
import io.recordsmcp.upstream.Reply;
import java.util.List;
import java.util.Optional;

public final class QueryTool implements Tool {
  private static final int ROWS_WITHOUT_LIMIT = 50;
  private static final Parameter SQL = Parameter.required("sql");
  public static final Parameter FRESH = Parameter.optional("fresh", Parameter.Kind.BOOLEAN);
  public static final Parameter COPY = Parameter.optional("copy", Parameter.Kind.BOOLEAN);

  @Override
  public String name() {
    return "query";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(SQL, FRESH, COPY);
  }

  @Override
  public Reply answer(Arguments arguments, ToolContext context) {
    String sql = arguments.required(SQL);
    boolean fresh = arguments.flag(FRESH);
    Cursor cursor = Cursor.of(arguments, List.of(name(), sql.strip()), context.now());
    Query query =
        new Query(
            sql,
            cursor.now(),
            ROWS_WITHOUT_LIMIT,
            context.mostRows(),
            cursor.position(Cursor.ONLY),
            fresh ? Query.Freshness.RENEWED : Query.Freshness.RECENT,
            Optional.empty(),
            arguments.flag(COPY));
    return context
        .catalog(fresh)
        .reloadingOnUnknownName(
            catalog ->
                reply(
                    context.engine().run(query, catalog, context.call()),
                    cursor,
                    catalog,
                    context));
  }

  private static Reply reply(
      QueryResult result, Cursor cursor, Catalog catalog, ToolContext context) {
    List<Answer.Column> columns = AnswerRows.columns(result.columns());
    List<Answer.Entry> entries =
        result.rows().stream()
            .map(
                row ->
                    new Answer.Entry(
                        AnswerRows.values(columns, row.values()),
                        AnswerRows.uri(result, row),
                        Optional.empty()))
            .toList();
    List<String> remarks = context.remarks(result, catalog);
    Answer answer =
        new Answer(
            columns,
            entries,
            false,
            result.remarks().notes(),
            shown -> status(result, shown, cursor, remarks));
    return new Reply(answer, result.remarks().objects());
  }

  private static AnswerStatus status(
      QueryResult result, int shown, Cursor cursor, List<String> remarks) {
    Optional<ResultPosition> next = result.positionAfter(shown, cursor.position(Cursor.ONLY));
    Optional<QueryResult.Unread> unread = result.unreadAfter(shown);
    return new AnswerStatus(
        "row",
        cursor.position(Cursor.ONLY).rowsGiven(),
        result.total(),
        next.map(position -> cursor.with(Cursor.ONLY, position).encode()),
        unread.map(AnswerRows::extent).orElse(""),
        unread.map(QueryResult.Unread::advice).orElse(""),
        result.remarks().caveats(),
        remarks);
  }
}
