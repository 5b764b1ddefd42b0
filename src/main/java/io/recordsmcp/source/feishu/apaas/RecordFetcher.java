package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.filter.Filter;
import io.recordsmcp.kit.paging.ListPage;
import io.recordsmcp.kit.paging.TokenCursor;
import io.recordsmcp.kit.paging.TokenList;
import io.recordsmcp.kit.paging.TokenScan;
import io.recordsmcp.source.feishu.apaas.ApaasClient.RecordPage;
import io.recordsmcp.source.feishu.apaas.ApaasObject.OwnedField;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** What all scans of one request do alike: select its fields, and keep deleted records out. */
final class RecordFetcher {
  private static final String DELETED = "_isDeleted";
  private static final int SMALL_PAGE = 50;
  private static final int ASKS_FOR_A_PROMISED_PAGE = 3;

  private final ApaasClient api;
  private final ApaasObject object;
  private final ScanRequest request;
  private final Set<VendorFeature> avoided;
  private final ApaasRowReader reader;

  RecordFetcher(ApaasClient api, ScanRequest request, Set<VendorFeature> avoided) {
    this.api = api;
    this.object = (ApaasObject) request.object().handle();
    this.request = request;
    this.avoided = avoided;
    this.reader = new ApaasRowReader(object, request);
  }

  /**
   * A deleted record looks like any other, so only the opposite filter shows that ours is kept to.
   * It stands where ours does: first, before a test that live records meet.
   */
  void testDeletedFilter(Set<Object> liveIds, Call call) {

    RecordsQuery opposite =
        RecordsQuery.of(
            object.name(),
            List.of(ObjectSchema.ID),
            List.of(isDeleted(true), isDeleted(false)),
            idOrder(),
            SMALL_PAGE);
    if (filtersDeleted()
        && RecordsException.unlessRefused(() -> api.query(opposite, call).records())
            .orElse(List.of())
            .stream()
            .map(this::id)
            .anyMatch(liveIds::contains)) {
      throw new FeatureFailedException(ApaasFeatures.NOT_DELETED);
    }
  }

  /** What one plain query shows that no proof does. */
  List<String> differences(Call call) {
    List<String> differences = new ArrayList<>(object.fallbacks());
    RecordPage page = api.query(query(List.of(), List.of()), call);
    int size = page.records().size();
    if (page.hasMore().isEmpty()) {
      differences.add("replies lack has_more, so the total or an empty page ends a read.");
    }
    if (page.total().isEmpty() && usesTotals()) {
      differences.add("replies give no total, or zero, so records are counted by reading them.");
    }
    if (size > 0
        && size < pageSize()
        && !api.query(query(List.of(), List.of()).atOffset(size), call).records().isEmpty()) {
      differences.add(
          "pages hold fewer records than asked for, so a short page does not end a read.");
    }
    if (filtersDeleted()
        && page.total().isPresent()
        && api.query(
                    RecordsQuery.of(
                            object.name(), List.of(ObjectSchema.ID), List.of(), List.of(), 1)
                        .withTotal(true),
                    call)
                .total()
                .orElse(0)
            > page.total().getAsLong()) {
      differences.add(
          "deleted records are included unless filtered out, which every request does.");
    }
    List<String> withheld = reader.withheld(page.records(), page.withheld());
    if (!withheld.isEmpty()) {
      differences.add(
          "%s is withheld for some records, so answers that read it say PARTIAL."
              .formatted(Texts.list(withheld, 10)));
    } else if (page.records().stream()
        .anyMatch(record -> !request.fields().stream().map(Field::name).allMatch(record::has))) {
      differences.add("empty fields are left out of replies, and are read as NULL.");
    }
    return differences;
  }

  ApaasClient api() {
    return api;
  }

  ApaasObject object() {
    return object;
  }

  ScanRequest request() {
    return request;
  }

  boolean uses(VendorFeature feature) {
    return !avoided.contains(feature);
  }

  int pageSize() {
    return request.pageSizeUpTo(largestPage());
  }

  long mostRecordsIn(Duration time) {
    return api.gateway().mostRequestsIn(time) * largestPage();
  }

  /** By page token, or else by offset, for where paging by key fails. */
  Scan byToken() {
    Filter<FilterExpression> filter = filter(0);
    TokenScan.Listing records =
        new TokenScan.Listing(
            (token, size, call) -> atToken(filter.parts(), token, size, call),
            (page, call) -> rows(page.items(), page.withheld()));
    return new TokenScan(
            new TokenList("Feishu", this::id),
            request,
            api.gateway(),
            largestPage(),
            List.of(records))
        .promising(filter.pushdown(false))
        .totalsCountRows(!readsDeletedFlag())
        .endingWith(this::tail);
  }

  /** The request's conditions, as far as they leave room for this many tests of the scan's own. */
  Filter<FilterExpression> filter(int reserved) {
    return Filter.compile(
        request.conditions(),
        new ApaasFilter(
            object, FilterExpression.MOST_TESTS - reserved - (filtersDeleted() ? 1 : 0)));
  }

  List<String> select() {
    return Stream.concat(
            reader.select().stream(), readsDeletedFlag() ? Stream.of(DELETED) : Stream.empty())
        .distinct()
        .toList();
  }

  List<FilterExpression> undeleted(List<FilterExpression> filter) {
    return filtersDeleted()
        ? Stream.concat(Stream.of(isDeleted(false)), filter.stream()).toList()
        : filter;
  }

  RecordsQuery query(List<FilterExpression> filter, List<SortKey> order) {
    return RecordsQuery.of(object.name(), select(), undeleted(filter), order, pageSize())
        .withTotal(usesTotals());
  }

  /**
   * An empty page that promises more is asked for again. At a start, it never means "no records".
   */
  RecordPage fetch(RecordsQuery first, boolean isStart, Call call) {
    RecordsQuery query = first;
    for (int asked = 1; ; ) {
      try {
        RecordPage page = api.query(query, call);
        if (!page.records().isEmpty() || !page.hasMore().orElse(false)) {
          return page;
        }
        if (asked++ == ASKS_FOR_A_PROMISED_PAGE) {
          if (isStart && !page.total().equals(OptionalLong.of(0))) {
            throw unreliable("says that there are more records, but sends none");
          }
          return page;
        }
      } catch (RecordsException e) {
        // A page of large values can be more than a reply may hold.
        if (e.code() != LIMIT_EXCEEDED || query.pageSize() == 1) {
          throw e;
        }
        query = query.withPageSize(Math.max(1, query.pageSize() / 8));
      }
    }
  }

  /**
   * A short page or has_more alone does not end a scan: either may be the gateway's habit. The
   * total must agree, or the page be empty.
   */
  boolean isLast(RecordPage page, long recordsBefore, int pageSize) {
    int size = page.records().size();
    return size == 0
        || (page.total().equals(OptionalLong.of(recordsBefore + size))
            && !page.hasMore().orElse(size >= pageSize));
  }

  Page page(List<JsonNode> records, Set<String> withheld, OptionalLong total, List<String> next) {
    return rows(records, withheld).build(readsDeletedFlag() ? OptionalLong.empty() : total, next);
  }

  private PageBuilder rows(List<JsonNode> records, Set<String> withheld) {
    List<JsonNode> live =
        records.stream().filter(record -> !Json.text(record.path(DELETED)).equals("true")).toList();
    if (live.size() < records.size() && filtersDeleted()) {
      throw new FeatureFailedException(ApaasFeatures.NOT_DELETED);
    }
    return reader.read(live, withheld);
  }

  Optional<Scan.Tail> tail(OptionalLong total, Call call) {
    if (total.isEmpty()) {
      return Optional.empty();
    }
    long offset = Scan.Tail.offsetFor(total.getAsLong());
    RecordsQuery query =
        RecordsQuery.of(
                object.name(),
                List.of(ObjectSchema.ID),
                undeleted(List.of()),
                List.of(),
                Scan.Tail.SIZE)
            .withTotal(true)
            .atOffset(offset);
    RecordPage page = fetch(query, false, call);
    return Optional.of(
        new Scan.Tail(offset, page.records().size(), page.total().orElse(total.getAsLong())));
  }

  long id(JsonNode record) {
    return Json.wholeNumber(record.path(ObjectSchema.ID))
        .orElseThrow(() -> unreliable("sent a record without a readable _id"));
  }

  private ListPage atToken(List<FilterExpression> filter, String token, int size, Call call) {
    boolean byToken = uses(ApaasFeatures.PAGE_TOKENS);
    long offset = byToken ? 0 : TokenCursor.offset(token);
    RecordsQuery query = query(filter, idOrder()).withPageSize(size);
    RecordPage page =
        fetch(byToken ? query.atToken(token) : query.atOffset(offset), token.isEmpty(), call);
    String nextOffset =
        isLast(page, offset, size) ? "" : String.valueOf(offset + page.records().size());
    return new ListPage(
        page.records(), page.total(), byToken ? page.token() : nextOffset, page.withheld());
  }

  private List<SortKey> idOrder() {
    return uses(ApaasFeatures.ID_ORDER)
        ? List.of(new SortKey(ObjectSchema.ID, false, false))
        : List.of();
  }

  private int largestPage() {
    return uses(ApaasFeatures.LARGE_PAGES) ? ApaasClient.QUERY_PAGE : SMALL_PAGE;
  }

  private FilterExpression isDeleted(boolean value) {
    OwnedField flag =
        new OwnedField(object.name(), ApaasField.guessed(DELETED, "", FieldKind.BOOLEAN, false));
    return FilterExpression.test(List.of(flag), "equals", ApaasFilter.constant(value));
  }

  private boolean usesTotals() {
    return uses(VendorFeature.TOTALS);
  }

  private boolean filtersDeleted() {
    return uses(ApaasFeatures.NOT_DELETED);
  }

  private boolean readsDeletedFlag() {
    return !filtersDeleted() && uses(ApaasFeatures.DELETED_FLAG);
  }

  private RecordsException unreliable(String problem) {
    return new RecordsException(
        SOURCE_UNAVAILABLE,
        "For %s, Feishu %s, so no exact answer can be given. Try again later."
            .formatted(object.name(), problem));
  }
}
