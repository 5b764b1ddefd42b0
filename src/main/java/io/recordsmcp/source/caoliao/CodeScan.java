package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.TokenPaging;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the code list, which has nothing but page tokens. */
final class CodeScan implements Scan {
  private final CaoliaoClient api;
  private final CodeIds ids;
  private final ScanRequest request;

  CodeScan(CaoliaoClient api, CodeIds ids, ScanRequest request) {
    this.api = api;
    this.ids = ids;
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
    TokenPaging.Step step =
        new TokenPaging("Caoliao", code -> Json.firstOf(code, "id", "coding"))
            .read(position, CaoliaoClient.CODES_PAGE, (token, size) -> api.codes(token, call));
    List<JsonNode> codes =
        request.object().handle() == CodeList.BY_RESOLVED_ID
            ? ids.addTo(step.items(), call)
            : step.items();
    PageBuilder page = new PageBuilder(request);
    codes.forEach(code -> page.add(field -> value(code, field)));
    return page.build(step.total(), step.next());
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
}
