package io.recordsmcp.tools.search;

import static io.recordsmcp.call.ErrorCode.CANCELLED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.cursor.Cursor;
import io.recordsmcp.tools.search.HitMerger.Hit;
import io.recordsmcp.upstream.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

public final class SearchTool implements Tool {
  private static final int MOST_OMISSIONS = 3;
  private static final int RECORDS_AT_ONCE = 6;
  private static final Duration TIME_FOR_ADVICE = Duration.ofSeconds(2);

  @Override
  public String name() {
    return "search";
  }

  @Override
  public List<Parameter> parameters() {
    return SearchRequest.PARAMETERS;
  }

  @Override
  public Reply answer(Arguments arguments, ToolContext context) {
    SearchRequest request = SearchRequest.read(arguments);
    Cursor cursor = Cursor.of(arguments, request.question(), context.now());
    ToolContext sources = context.withTimeToSpare();
    return sources
        .catalog(false)
        .reloadingOnUnknownName(
            catalog -> {
              FederatedSearch round =
                  new FederatedSearch(request, cursor, catalog, sources, context.call());
              List<String> objects =
                  round.searches().stream().map(search -> search.table().name()).toList();
              return new Reply(
                  answer(
                      request,
                      round,
                      cursor,
                      remarks(round, catalog, context),
                      looserMatch(request, round, cursor, catalog, sources),
                      sources,
                      context.call()),
                  objects);
            });
  }

  private static Answer answer(
      SearchRequest request,
      FederatedSearch round,
      Cursor cursor,
      List<String> remarks,
      List<String> advice,
      ToolContext context,
      Call wholeCall) {
    boolean full = request.detail() == SearchRequest.Detail.FULL;
    List<Hit> hits = HitMerger.merge(round.searches(), cursor, request.limit());
    List<Optional<JsonNode>> vendorsOwn =
        Workers.map(
            hits,
            full ? RECORDS_AT_ONCE : 1,
            wholeCall,
            hit ->
                full
                    ? AnswerRows.vendorRendering(hit.search().table(), hit.row().id(), context)
                    : Optional.empty());
    Map<String, Answer.Column> columns = new LinkedHashMap<>();
    List<Answer.Entry> entries = new ArrayList<>();
    for (Hit hit : hits) {
      Map<String, @Nullable Object> values = new LinkedHashMap<>();
      for (Map.Entry<Answer.Column, @Nullable Object> cell :
          hit.search().hit(hit.row()).entrySet()) {
        columns.merge(
            cell.getKey().name(),
            cell.getKey(),
            (one, other) -> one.equals(other) ? one : Answer.Column.of(one.name(), "JSON"));
        values.put(cell.getKey().name(), cell.getValue());
      }
      entries.add(
          new Answer.Entry(
              values,
              AnswerRows.uri(hit.search().result(), hit.row()),
              vendorsOwn.get(entries.size())));
    }
    List<String> notes =
        Stream.of(
                advice.stream(),
                round.notes().stream(),
                remarksOf(round).flatMap(said -> said.notes().stream()))
            .flatMap(some -> some)
            .distinct()
            .toList();
    return new Answer(
        List.copyOf(columns.values()),
        entries,
        full,
        notes,
        shown -> status(round, hits.subList(0, shown), cursor, remarks));
  }

  /** A note, if no record holds all the words but a quick look finds one that holds some. */
  private static List<String> looserMatch(
      SearchRequest request,
      FederatedSearch round,
      Cursor cursor,
      Catalog catalog,
      ToolContext context) {
    if (request.match() == Keywords.Match.ANY
        || request.terms().size() == 1
        || !cursor.positions().isEmpty()
        || round.searches().stream().anyMatch(search -> !search.result().rows().isEmpty())) {
      return List.of();
    }
    Call brief = context.call().limitedTo(TIME_FOR_ADVICE);
    try {
      List<String> objects =
          new FederatedSearch(
                  request.forAnyWord(), cursor, catalog, context.within(brief), context.call())
              .searches().stream()
                  .filter(search -> !search.result().rows().isEmpty())
                  .map(search -> search.table().name())
                  .toList();
      return objects.isEmpty()
          ? List.of()
          : List.of(
              "No hit holds all the words, but match: any finds records in %s."
                  .formatted(Texts.list(objects, 5)));
    } catch (RecordsException e) {
      if (e.code() == CANCELLED) {
        throw e;
      }
      return List.of();
    }
  }

  private static AnswerStatus status(
      FederatedSearch round, List<Hit> shown, Cursor cursor, List<String> remarks) {
    List<String> caveats = new ArrayList<>(round.caveats());
    Cursor next = cursor;
    boolean more = false;
    boolean allCounted = caveats.isEmpty();
    long total = 0;
    for (ObjectSearch search : round.searches()) {
      QueryResult result = search.result();
      int taken = (int) shown.stream().filter(hit -> hit.search().equals(search)).count();
      ResultPosition from = cursor.position(search.key());
      Optional<ResultPosition> after = result.positionAfter(taken, from);
      next =
          next.with(
              search.key(), after.orElse(taken == 0 ? from : result.rows().get(taken - 1).after()));
      more |= after.isPresent();
      allCounted &= result.total().isPresent();
      total += result.total().orElse(0);
      caveats.addAll(result.remarks().caveats());
      result
          .unreadAfter(taken)
          .ifPresent(
              unread ->
                  caveats.add(
                      "%s was searched only %s: go on with the cursor, or %s."
                          .formatted(
                              search.table().name(), AnswerRows.extent(unread), unread.advice())));
    }
    return new AnswerStatus(
        "hit",
        cursor.positions().values().stream().mapToLong(ResultPosition::rowsGiven).sum(),
        allCounted ? OptionalLong.of(total) : OptionalLong.empty(),
        more ? Optional.of(next.encode()) : Optional.empty(),
        "",
        "",
        caveats,
        remarks);
  }

  private static List<String> remarks(FederatedSearch round, Catalog catalog, ToolContext context) {
    List<String> remarks = new ArrayList<>(catalog.outages());
    round.searches().stream()
        .filter(search -> !search.result().remarks().indexLimit().isEmpty())
        .map(
            search ->
                "In %s, %s."
                    .formatted(
                        search.table().object().source().name(),
                        search.result().remarks().indexLimit()))
        .distinct()
        .forEach(remarks::add);
    List<String> omissions = remarksOf(round).flatMap(said -> said.omissions().stream()).toList();
    omissions.stream().limit(MOST_OMISSIONS).forEach(remarks::add);
    if (omissions.size() > MOST_OMISSIONS) {
      remarks.add(
          "Rows are also left out of %s."
              .formatted(Texts.count(omissions.size() - MOST_OMISSIONS, "other object")));
    }
    context
        .ageRemark(
            remarksOf(round)
                .flatMap(said -> said.fetchedAt().stream())
                .min(Comparator.naturalOrder()))
        .ifPresent(age -> remarks.add(age + "."));
    return remarks;
  }

  private static Stream<QueryResult.Remarks> remarksOf(FederatedSearch round) {
    return round.searches().stream().map(search -> search.result().remarks());
  }
}
