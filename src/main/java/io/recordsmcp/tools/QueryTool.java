package io.recordsmcp.tools;

import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.engine.Bookmark;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.Standing;
import io.recordsmcp.upstream.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

final class QueryTool implements RecordsTool {
  private static final int ROWS_WITHOUT_LIMIT = 50;
  private static final Parameter SQL = Parameter.required("sql");
  private static final Parameter FRESH = Parameter.optional("fresh", Parameter.Kind.BOOLEAN);

  @Override
  public String name() {
    return "query";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(SQL, FRESH);
  }

  @Override
  public Reply answer(Arguments arguments, Asking asking) {
    String sql = arguments.required(SQL);
    boolean fresh = arguments.flag(FRESH);
    Cursor cursor = Cursor.of(arguments, List.of(name(), sql.strip()), asking.now());
    Query query =
        new Query(
            sql,
            cursor.now(),
            ROWS_WITHOUT_LIMIT,
            asking.mostRows(),
            cursor.bookmark(Cursor.ONLY),
            fresh ? Query.Freshness.RENEWED : Query.Freshness.RECENT,
            Optional.empty());
    return asking
        .catalog(fresh)
        .reloadingOnUnknownName(
            catalog ->
                reply(asking.engine().run(query, catalog, asking.call()), cursor, catalog, asking));
  }

  private static Reply reply(QueryResult result, Cursor cursor, Catalog catalog, Asking asking) {
    List<Answer.Column> columns = Entries.columns(result.columns());
    List<Answer.Entry> entries =
        result.rows().stream()
            .map(
                row ->
                    new Answer.Entry(
                        Entries.values(columns, row.values()),
                        Entries.uri(result, row),
                        Optional.empty()))
            .toList();
    List<String> remarks = new ArrayList<>(catalog.outages());
    asking
        .ageRemark(result.remarks().fetchedAt())
        .ifPresent(age -> remarks.add(age + "; fresh=true refetches."));
    Answer answer =
        new Answer(
            columns,
            entries,
            false,
            result.remarks().notes(),
            shown -> standing(result, shown, cursor, remarks));
    return new Reply(answer, result.remarks().objects());
  }

  private static Standing standing(
      QueryResult result, int shown, Cursor cursor, List<String> remarks) {
    Optional<Bookmark> next = result.bookmarkAfter(shown, cursor.bookmark(Cursor.ONLY));
    Optional<QueryResult.Unread> unread = result.unreadAfter(shown);
    return new Standing(
        "row",
        cursor.bookmark(Cursor.ONLY).rowsGiven(),
        result.total(),
        next.map(bookmark -> cursor.with(Cursor.ONLY, bookmark).encode()),
        unread.map(Entries::extent).orElse(""),
        unread.map(QueryResult.Unread::advice).orElse(""),
        result.remarks().caveats(),
        remarks);
  }
}
