package io.recordsmcp.tools.show;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.render.ValueFormatter;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.ToolContext;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A result as the person sees it, and as the model is told of it. */
public final class Display {
  static final int MOST_ROWS = 5_000;

  /** Hosts pass the rows to the page in one message. */
  private static final int MOST_CHARS = 4_000_000;

  private static final int ROWS_FOR_THE_MODEL = 5;

  private final QueryResult result;
  private final List<Answer.Column> names;
  private final List<ShownColumn> columns = new ArrayList<>();
  private final Optional<Chart> chart;
  private final boolean opensAsChart;
  private final List<String> remarks;
  private final ToolContext context;
  private final int rows;

  Display(QueryResult result, Chart.Request request, List<String> remarks, ToolContext context) {
    this.result = result;
    this.names = AnswerRows.columns(result.columns());
    this.remarks = remarks;
    this.context = context;
    List<List<@Nullable String>> cells =
        cellsThatFit(result, new ValueFormatter(context.renderer().zone()));
    this.rows = cells.size();
    for (int index = 0; index < names.size(); index++) {
      int column = index;
      List<@Nullable Object> values =
          result.rows().stream().map(row -> row.values().get(column)).toList();
      columns.add(
          new ShownColumn(
              column,
              names.get(column).name(),
              ColumnKind.of(names.get(column), values),
              cells.stream().map(row -> row.get(column)).toList()));
    }
    this.chart = Chart.choose(request, columns).filter(any -> !cells.isEmpty());
    this.opensAsChart =
        chart
            .filter(
                chosen ->
                    request.wantsChart() || (!request.wantsTable() && chosen.beatsTable(columns)))
            .isPresent();
  }

  public int rows() {
    return rows;
  }

  public List<String> objects() {
    return result.remarks().objects();
  }

  /** The status line, which is about the person's rows, and a few of them. */
  public Answer forTheModel() {
    List<Answer.Entry> sample =
        result.rows().stream()
            .limit(Math.min(rows, ROWS_FOR_THE_MODEL))
            .map(row -> Answer.Entry.of(AnswerRows.values(names, row.values())))
            .toList();
    String extent =
        isCut()
            ? "the first %s%s rows"
                .formatted(
                    Texts.number(rows),
                    result.total().stream()
                        .mapToObj(all -> " of " + Texts.number(all))
                        .findFirst()
                        .orElse(""))
            : Texts.count(rows, "row");
    String form = Texts.oneLine(opensAsChart ? chart.orElseThrow().describe() : "a table", 200);
    List<String> caveats = new ArrayList<>(caveats());
    if (isCut()) {
      caveats.add(
          "Aggregate or filter to show the rest, or save all with records-mcp query --output.");
    }
    return new Answer(
        names,
        sample,
        false,
        result.remarks().notes(),
        shown ->
            AnswerStatus.ofDelivered(
                "%s, shown to the user as %s%s"
                    .formatted(
                        extent,
                        form,
                        shown < rows ? "; only the first %d below".formatted(shown) : ""),
                caveats,
                remarks));
  }

  public ObjectNode forThePage() {
    ObjectNode page =
        Json.object()
            .put("partial", isCut() || !caveats().isEmpty())
            .put("cut", isCut())
            .put("zone", context.renderer().zone().getId())
            .put(
                "readAt",
                new ValueFormatter(context.renderer().zone())
                    .text(
                        result
                            .remarks()
                            .fetchedAt()
                            .orElse(context.now())
                            .truncatedTo(ChronoUnit.SECONDS)))
            .put("view", opensAsChart ? "chart" : "table");
    result.total().ifPresent(total -> page.put("total", total));
    // readAt takes the place of the remark on the rows' age, whose advice is for a model.
    List<String> warnings = new ArrayList<>(caveats());
    String age = context.ageRemark(result.remarks().fetchedAt()).orElse("");
    remarks.stream()
        .filter(remark -> age.isEmpty() || !remark.startsWith(age))
        .forEach(warnings::add);
    page.set("warnings", Json.array(warnings));
    page.set("notes", Json.array(result.remarks().notes()));
    chart.ifPresent(chosen -> page.set("chart", chosen.toJson()));
    for (ShownColumn column : columns) {
      ArrayNode cells =
          page.withArrayProperty("columns")
              .addObject()
              .put("name", column.name())
              .put("kind", Texts.fold(column.kind().name()))
              .put("isPeriod", column.isPeriod())
              .putArray("cells");
      column.cells().forEach(cells::add);
    }
    return page;
  }

  private boolean isCut() {
    return rows < result.rows().size() || result.rest() instanceof QueryResult.MoreRows;
  }

  private List<String> caveats() {
    Stream<String> unread =
        result
            .unreadAfter(result.rows().size())
            .map(rest -> "Only matches %s.".formatted(AnswerRows.extent(rest)))
            .stream();
    return Stream.concat(unread, result.remarks().caveats().stream()).toList();
  }

  private static List<List<@Nullable String>> cellsThatFit(
      QueryResult result, ValueFormatter formatter) {
    List<List<@Nullable String>> rows = new ArrayList<>();
    long chars = 0;
    for (QueryResult.ResultRow row : result.rows()) {
      List<@Nullable String> cells = new ArrayList<>();
      for (Object value : row.values().values()) {
        String text = value == null ? null : formatter.text(value);
        chars += text == null ? 4 : text.length() + 2;
        cells.add(text);
      }
      if (chars > MOST_CHARS) {
        break;
      }
      rows.add(cells);
    }
    if (rows.isEmpty() && chars > 0) {
      throw new RecordsException(
          ErrorCode.LIMIT_EXCEEDED,
          "The first row has more than the %s characters that can be shown. Select less."
              .formatted(Texts.number(MOST_CHARS)));
    }
    return rows;
  }
}
