package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.filter.ValueList;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.LookupScan;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.kit.paging.TokenScan;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads the records that one request wants of a table: by their ids, or else by a search. */
final class BaseTable {
  private static final TokenList RECORDS = new TokenList("Feishu", BaseClient::id);
  private static final ValueList IDS = new ValueList(ObjectSchema.ID);
  private static final int MOST_SORT_KEYS = 100;

  private static final VendorFeature FIELD_NAMES =
      VendorFeature.of("a choice of fields", "all fields are fetched");
  private static final VendorFeature LARGE_PAGES =
      VendorFeature.ofPaging("a page of 500", "pages hold 100 records");
  private static final VendorFeature MEDIUM_PAGES =
      VendorFeature.ofPaging("a page of 100", "pages hold 20 records");
  static final List<VendorFeature> FEATURES =
      List.of(FIELD_NAMES, VendorFeature.TOTALS, LARGE_PAGES, MEDIUM_PAGES);

  private final BaseClient client;
  private final BaseMetadata metadata;
  private final ScanRequest request;
  private final Set<VendorFeature> avoided;
  private final BaseObject object;
  private final BaseRules rules;
  private final Filter<Clauses> filter;
  private final BaseRowReader reader;

  BaseTable(
      BaseClient client, BaseMetadata metadata, ScanRequest request, Set<VendorFeature> avoided) {
    this.client = client;
    this.metadata = metadata;
    this.request = request;
    this.avoided = avoided;
    this.object = BaseObject.of(request.object());
    this.rules = new BaseRules(object);
    this.filter = Filter.compile(request.conditions(), rules);
    this.reader = new BaseRowReader(client, metadata, request);
  }

  Scan scan(Restarts restarts) {
    for (Condition condition : request.conditions()) {
      Optional<List<Object>> ids = IDS.meeting(condition);
      if (ids.isPresent()) {
        return new LookupScan(
            new Pushdown(Set.of(condition), Set.of(condition), request.order().isEmpty(), ""),
            ids.get().stream().filter(id -> id.toString().matches("rec\\w+")).sorted().toList(),
            BaseClient.MOST_IDS,
            this::byIds);
      }
    }
    int largestPage =
        !avoided.contains(LARGE_PAGES)
            ? BaseClient.LARGEST_PAGE
            : avoided.contains(MEDIUM_PAGES) ? 20 : 100;
    return new TokenScan(
            RECORDS,
            request,
            client.gateway(),
            largestPage,
            List.of(new TokenScan.Listing(this::search, this::found)))
        .promising(filter.pushdown(isSorted()))
        .unchangedWhile(client.revisionOf(object), restarts)
        .endingWith(this::tail);
  }

  private PageBuilder byIds(List<Object> ids, Call call) {
    return rows(
        client.records(object.table(), ids, wantsAutomaticFields(), call).stream()
            .sorted(Comparator.comparing(BaseClient::id))
            .toList(),
        call);
  }

  private ListPage search(String token, int pageSize, Call call) {
    // Base refuses an unknown option, so it was left out, which is right unless it is new.
    if (token.isEmpty() && rules.metUnknownOption()) {
      metadata.checkUnchanged(request.object(), call);
    }
    Clauses clauses = rules.allOf(filter.parts());
    ListPage page =
        clauses.matchesNothing()
            ? new ListPage(List.of(), OptionalLong.of(0), "")
            : send(body(clauses), token, pageSize, call);
    return avoided.contains(VendorFeature.TOTALS) ? page.withoutTotal() : page;
  }

  private ListPage send(JsonNode body, String token, int pageSize, Call call) {
    try {
      return client.search(object.table(), body, token, pageSize, call);
    } catch (RecordsException e) {
      if (e.code() == INVALID_REQUEST) {
        metadata.checkUnchanged(request.object(), call);
      }
      throw e;
    }
  }

  /** It writes a token as Base does. If Base has changed that, its totals just go unused. */
  private Optional<Scan.Tail> tail(OptionalLong total, Call call) {
    if (total.isEmpty()) {
      return Optional.empty();
    }
    long offset = Scan.Tail.offsetFor(total.getAsLong());
    String token = Base64.getEncoder().encodeToString(("pageToken:" + offset).getBytes(UTF_8));
    ListPage page = search(offset == 0 ? "" : token, Scan.Tail.SIZE, call);
    return Optional.of(new Scan.Tail(offset, page.items().size(), page.total().orElse(0)));
  }

  private JsonNode body(Clauses clauses) {
    ObjectNode body =
        BaseClient.selecting(avoided.contains(FIELD_NAMES) ? List.of() : fieldNames())
            .put("automatic_fields", wantsAutomaticFields());
    if (!clauses.all().isEmpty()) {
      body.set("filter", clauses.json());
    }
    for (SortKey key : isSorted() ? request.order() : List.<SortKey>of()) {
      body.withArrayProperty("sort")
          .addObject()
          .put("field_name", object.column(key.field()).orElseThrow().field())
          .put("desc", key.descending());
    }
    return body;
  }

  private PageBuilder found(ListPage page, Call call) {
    PageBuilder rows = rows(page.items(), call);
    if (object.base().advanced()
        && filter.sent().isEmpty()
        && rows.size() == 0
        && page.total().orElse(0) == 0) {
      rows.caveat(
          "The app sees no record of %s. %s"
              .formatted(request.object().name(), BaseErrors.HOW_TO_SEE_ALL));
    }
    return rows;
  }

  private PageBuilder rows(List<JsonNode> records, Call call) {
    // Where no fields were named, a renamed one is not refused, and would pass for empty.
    Set<String> known = object.columns().values().stream().map(Column::field).collect(toSet());
    if (!records.stream()
        .allMatch(record -> known.containsAll(record.path("fields").propertyNames()))) {
      metadata.checkUnchanged(request.object(), call);
    }
    return reader.read(records, call);
  }

  private boolean isSorted() {
    return request.order().size() <= MOST_SORT_KEYS
        && request.order().stream()
            .allMatch(
                key ->
                    !key.nullsFirst()
                        && object.column(key.field()).filter(Column::isSorted).isPresent());
  }

  /** To name none would be to ask for all. */
  private List<String> fieldNames() {
    List<String> names =
        request.fields().stream()
            .flatMap(field -> object.column(field.name()).stream())
            .filter(column -> !column.isWithheld())
            .map(Column::field)
            .distinct()
            .toList();
    return names.isEmpty()
        ? object.columns().values().stream().limit(1).map(Column::field).toList()
        : names;
  }

  private boolean wantsAutomaticFields() {
    return request.fields().stream().map(Field::name).anyMatch(BaseObject.AUTOMATIC::containsKey);
  }
}
