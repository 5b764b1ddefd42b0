package io.recordsmcp.tools.show;

import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.query.QueryTool;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The model calls {@link #NAME}, and the page then calls {@link #ROWS} with the same arguments:
 * some hosts give a page nothing of a result but its text, which the model pays for.
 */
public final class ShowTool {
  public static final String NAME = "show";
  public static final String ROWS = "show-rows";

  private static final Parameter SQL = Parameter.required("sql");
  private static final Parameter TITLE = Parameter.optional("title", Parameter.Kind.STRING);
  private static final Parameter CHART =
      Parameter.choice("chart", "table", "bar", "line", "pie", "scatter");
  private static final Parameter X = Parameter.optional("x", Parameter.Kind.STRING);
  private static final Parameter Y = Parameter.optional("y", Parameter.Kind.ARRAY);
  private static final Parameter SERIES = Parameter.optional("series", Parameter.Kind.STRING);

  public static final List<Parameter> PARAMETERS = List.of(SQL, TITLE, CHART, X, Y, SERIES);

  private ShowTool() {}

  /**
   * A status line or a refusal may advise fresh or copy, so they work here as they do for query.
   */
  public static Arguments arguments(JsonNode given) {
    return new Arguments(
        given,
        Stream.concat(PARAMETERS.stream(), Stream.of(QueryTool.FRESH, QueryTool.COPY)).toList());
  }

  /**
   * Runs the statement.
   *
   * @param forThePage whether the model's call has just read these rows, so that they are fresh
   */
  public static Display display(Arguments arguments, boolean forThePage, ToolContext context) {
    boolean fresh = arguments.flag(QueryTool.FRESH) && !forThePage;
    Chart.Request request =
        new Chart.Request(
            arguments.text(CHART).map(given -> arguments.choice(CHART, Chart.Type.class)),
            arguments.text(X),
            arguments.list(Y),
            arguments.text(SERIES));
    Query query =
        new Query(
            arguments.required(SQL),
            context.now(),
            Display.MOST_ROWS,
            Display.MOST_ROWS,
            ResultPosition.START,
            fresh ? Query.Freshness.RENEWED : Query.Freshness.RECENT,
            Optional.empty(),
            arguments.flag(QueryTool.COPY));
    return context
        .catalog(fresh)
        .reloadingOnUnknownName(
            catalog -> {
              QueryResult result = context.engine().run(query, catalog, context.call());
              return new Display(result, request, context.remarks(result, catalog), context);
            });
  }
}
