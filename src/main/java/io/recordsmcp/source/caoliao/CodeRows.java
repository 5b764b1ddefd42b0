package io.recordsmcp.source.caoliao;

import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenScan;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the code list, which has nothing but page tokens. */
record CodeRows(CaoliaoClient api, CodeIds ids, ScanRequest request) {
  Scan scan() {
    TokenScan.Listing codes =
        new TokenScan.Listing((token, size, call) -> api.codes(token, call), this::rows);
    return new TokenScan(
        CaoliaoClient.CODES, request, api.upstream(), CaoliaoClient.CODES_PAGE, List.of(codes));
  }

  private PageBuilder rows(ListPage listed, Call call) {
    List<JsonNode> codes =
        request.object().handle() == CodeList.BY_RESOLVED_ID
            ? ids.addTo(listed.items(), call)
            : listed.items();
    PageBuilder page = new PageBuilder(request);
    codes.forEach(code -> page.add(field -> value(code, field)));
    return page;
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
