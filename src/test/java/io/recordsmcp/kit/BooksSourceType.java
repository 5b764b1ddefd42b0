package io.recordsmcp.kit;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.config.Secret;
import io.recordsmcp.config.Section;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.filter.ValueList;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.kit.paging.TokenScan;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Endpoint;
import io.recordsmcp.upstream.ErrorDecoder;
import io.recordsmcp.upstream.Outcome;
import io.recordsmcp.upstream.RateLimit;
import io.recordsmcp.upstream.Request;
import io.recordsmcp.upstream.Upstream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An invented vendor of books, which pages by token and can filter by shelf. */
final class BooksSourceType implements SourceType {
  private static final ErrorTable ERRORS =
      ErrorTable.EMPTY.refusing(ErrorCode.SOURCE_REFUSED, "Check api_key.", 403);

  @Override
  public String name() {
    return "books";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String name, Section settings, Context context) {
    Secret key = settings.secret("api_key");
    Endpoint endpoint =
        Endpoint.read(
            name, settings, "http://127.0.0.1", List.of(RateLimit.perSecond(9)), name, key);
    ErrorDecoder errors =
        reply ->
            reply.isSuccess()
                ? new Outcome.Accepted()
                : ERRORS.decode(reply.status(), "").orElse(Outcome.ofFailure(reply.status(), ""));
    return new Books(
        context.upstreamFactory().connect(endpoint, errors, call -> Map.of("Key", key.reveal())));
  }

  private record Books(Upstream api) implements VendorSource {
    private static final TokenList LIST = new TokenList("Books", book -> book.path("_id"));
    private static final ValueList SHELVES = new ValueList("shelf");
    private static final List<Field> FIELDS =
        List.of(
            Field.of("_id", Scalar.BIGINT), Field.of("shelf", Scalar.VARCHAR, Field.Trait.FILTER));

    @Override
    public List<ObjectSummary> objects(Call call) {
      return List.of(ObjectSummary.of("books", "", Handle.NONE));
    }

    @Override
    public ObjectSchema describe(ObjectSummary object, Call call) {
      return new ObjectSchema("books", "", FIELDS, "", List.of(), List.of(), Handle.NONE);
    }

    @Override
    public List<VendorFeature> features(ObjectSchema object) {
      return List.of(VendorFeature.TOTALS);
    }

    @Override
    public Scan plan(ScanRequest request, Set<VendorFeature> avoided) {
      Filter<List<Object>> filter = Filter.compile(request.conditions(), SHELVES);
      TokenScan.Listing books =
          new TokenScan.Listing(
              (token, size, call) -> fetch(SHELVES.valuesOf(filter), token, size, call),
              (page, call) -> {
                PageBuilder rows = new PageBuilder(request);
                page.items()
                    .forEach(
                        book ->
                            rows.add(
                                field -> JsonValues.read(book.path(field.name()), field.type())));
                return rows;
              });
      return new TokenScan(LIST, request, api, 100, List.of(books))
          .promising(filter.pushdown(false))
          .totalsCountRows(!avoided.contains(VendorFeature.TOTALS));
    }

    private ListPage fetch(Optional<List<Object>> shelves, String token, int size, Call call) {
      ObjectNode body =
          Json.object().put("token", token).put("size", size).putPOJO("shelves", shelves);
      JsonNode reply = api.send(Request.post("/books", body), whole -> whole.has("items"), call);
      return new ListPage(
          reply.path("items").valueStream().toList(),
          Json.wholeNumber(reply.path("total")),
          Json.text(reply.path("next")));
    }
  }
}
