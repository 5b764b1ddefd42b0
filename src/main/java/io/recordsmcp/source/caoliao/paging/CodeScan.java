package io.recordsmcp.source.caoliao.paging;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.caoliao.client.CaoliaoClient;
import io.recordsmcp.source.caoliao.client.ListPage;
import io.recordsmcp.source.caoliao.client.TokenPager;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Reads the code list, which has nothing but page tokens, and those may be offsets underneath.
 * Where the total has moved or is not given, the page before is read again: if it still ends with
 * the same code, none has slipped across.
 */
public final class CodeScan implements Scan {
  /**
   * @param given how many codes came before
   * @param ending a fingerprint of the last code of the page before
   */
  private record Position(
      String token, String tokenBefore, long given, OptionalLong total, int ending) {
    static Position parse(String position) {
      JsonNode parts = Json.tryParse(position);
      return new Position(
          Json.text(parts.path(0)),
          Json.text(parts.path(1)),
          Json.wholeNumber(parts.path(2)).orElseThrow(Scan::foreignPosition),
          Json.wholeNumber(parts.path(3)),
          (int) Json.wholeNumber(parts.path(4)).orElseThrow(Scan::foreignPosition));
    }

    String position() {
      String counted = total.isPresent() ? Long.toString(total.getAsLong()) : "";
      return Json.array()
          .add(token)
          .add(tokenBefore)
          .add(given)
          .add(counted)
          .add(ending)
          .toString();
    }
  }

  private final CaoliaoClient api;
  private final ScanRequest request;

  public CodeScan(CaoliaoClient api, ScanRequest request) {
    this.api = api;
    this.request = request;
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return api.mostRequestsIn(time) * CaoliaoClient.CODES_PAGE;
  }

  @Override
  public Page read(String position, Call call) {
    boolean start = position.equals(START);
    Position at =
        start ? new Position("", "", 0, OptionalLong.empty(), 0) : Position.parse(position);
    ListPage batch = api.codes(at.token(), call);
    if (batch.endsEarlyAfter(at.given())) {
      batch = api.codes(at.token(), call);
    }
    String next = batch.nextToken();
    long given = at.given() + batch.items().size();
    boolean repeats = next.equals(at.token()) || next.equals(at.tokenBefore());
    if (!next.isEmpty() && (repeats || given > batch.total().orElse(given))) {
      throw TokenPager.tokenLoop();
    }
    boolean steady = batch.total().isPresent() && batch.total().equals(at.total());
    if (!start && !steady && ending(api.codes(at.tokenBefore(), call)) != at.ending()) {
      throw TokenPager.listChanged();
    }
    PageBuilder page = new PageBuilder(request);
    batch.items().forEach(code -> page.add(field -> value(code, field)));
    if (batch.endsEarlyAfter(at.given())) {
      page.caveat("Caoliao counts more codes than it lists, so some may be missing.");
    }
    return page.build(
        start ? batch.total() : OptionalLong.empty(),
        next.isEmpty()
            ? List.of()
            : List.of(
                new Position(next, at.token(), given, batch.total(), ending(batch)).position()));
  }

  private static @Nullable Object value(JsonNode code, Field field) {
    if (!field.name().equals(ObjectSchema.ID)) {
      String key = field.name().equals("template_id") ? "tpl_id" : field.name();
      return JsonValues.read(code.path(key), field.type());
    }
    JsonNode id = code.path(field.type() == Scalar.BIGINT ? "id" : "coding");
    if (Json.isBlank(id)) {
      throw new RecordsException(
          SOURCE_REFUSED,
          "Caoliao listed a code without its id, so records cannot be joined to it. Ask again with"
              + " fresh=true.");
    }
    return JsonValues.read(id, field.type());
  }

  private static int ending(ListPage batch) {
    List<JsonNode> codes = batch.items();
    return codes.isEmpty()
        ? 0
        : Digests.fingerprint(Json.firstOf(codes.get(codes.size() - 1), "id", "coding").toString());
  }
}
