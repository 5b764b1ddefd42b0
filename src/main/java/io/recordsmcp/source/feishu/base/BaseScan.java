package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ListPage;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.TokenPaging;
import io.recordsmcp.spi.VendorFeature;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads records by their ids, or by a search. A search's page tokens are offsets, so an edit can
 * move a record across them. A whole scan therefore compares the table's revision before and after,
 * and its positions begin with the first. Any other scan may stop at any page, and checks at each
 * that the one before still ends where it did.
 */
final class BaseScan implements Scan {
  private static final TokenPaging PAGING = new TokenPaging(BaseClient.VENDOR, BaseClient::id);

  private final BaseClient client;
  private final BaseMetadata metadata;
  private final Restarts restarts;
  private final ScanRequest request;
  private final Set<VendorFeature> avoided;
  private final BaseObject object;
  private final BaseFilter filter;
  private final BaseRowReader rows;

  BaseScan(
      BaseClient client,
      BaseMetadata metadata,
      Restarts restarts,
      ScanRequest request,
      Set<VendorFeature> avoided) {
    this.client = client;
    this.metadata = metadata;
    this.restarts = restarts;
    this.request = request;
    this.avoided = avoided;
    this.object = BaseObject.of(request.object());
    this.filter = new BaseFilter(request);
    this.rows = new BaseRowReader(client, metadata, request);
  }

  @Override
  public Pushdown pushdown() {
    return filter.pushdown(request);
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return client.mostRequestsIn(time) * BaseFeatures.largestPage(avoided);
  }

  @Override
  public Page read(String position, Call call) {
    if (position.equals(START) && filter.namesUnknownOption()) {
      metadata.checkUnchanged(request.object(), call);
    }
    if (filter.matchesNothing()) {
      return page(List.of(), OptionalLong.of(0), List.of(), call);
    }
    return filter
        .ids()
        .map(ids -> byIds(ids, position, call))
        .orElseGet(() -> bySearch(position, call));
  }

  /** It writes a token as Base does. If Base has changed that, its totals just go unused. */
  @Override
  public Optional<Tail> tail(OptionalLong total, Call call) {
    if (total.isEmpty()) {
      return Optional.empty();
    }
    long offset = Tail.offsetFor(total.getAsLong());
    String token = Base64.getEncoder().encodeToString(("pageToken:" + offset).getBytes(UTF_8));
    ListPage page = search(offset == 0 ? "" : token, Tail.SIZE, call);
    return Optional.of(new Tail(offset, page.items().size(), page.total().orElse(0)));
  }

  private Page byIds(List<String> ids, String position, Call call) {
    int from = (int) Math.min(ids.size(), TokenPaging.offset(position));
    int until = Math.min(ids.size(), from + BaseClient.MOST_IDS);
    List<String> some = ids.subList(from, until);
    List<JsonNode> records =
        new ArrayList<>(
            some.isEmpty()
                ? List.of()
                : client.records(object.table(), some, wantsAutomaticFields(), call));
    records.sort(Comparator.comparing(BaseClient::id));
    return page(
        records,
        some.size() == ids.size() ? OptionalLong.of(records.size()) : OptionalLong.empty(),
        until < ids.size() ? List.of(String.valueOf(until)) : List.of(),
        call);
  }

  private Page bySearch(String position, Call call) {
    boolean start = position.equals(START);
    boolean whole = request.whole() && !request.onlyCounts();
    int split = position.indexOf(' ') + 1;
    String known =
        start ? client.lastRevision(object.table()) : position.substring(0, split).strip();
    TokenPaging.Step step = step(position.substring(split), whole, call);
    // One page needs no revision, so it is asked for only once there are more.
    String revision =
        start && whole && !step.next().isEmpty() ? client.revision(object.table(), call) : known;
    if (!revision.equals(known)) {
      step = step(START, true, call);
    }
    Optional<String> caveat = Optional.empty();
    if (!start && whole && step.next().isEmpty()) {
      caveat = changesSince(revision, call);
    } else if (start
        && step.items().isEmpty()
        && object.base().advanced()
        && pushdown().sent().isEmpty()) {
      caveat =
          Optional.of(
              "The app sees no record of %s. %s"
                  .formatted(request.object().name(), BaseErrors.HOW_TO_SEE_ALL));
    }
    Page page =
        page(
            step.items(),
            step.total(),
            step.next().stream().map(next -> revision + " " + next).toList(),
            call);
    return caveat.map(page::withCaveat).orElse(page);
  }

  /** After the last page. A table that did not stand still is read again, once. */
  private Optional<String> changesSince(String revision, Call call) {
    if (client.revision(object.table(), call).equals(revision)) {
      return Optional.empty();
    }
    restarts.onceFor("the table's revision moved");
    return Optional.of(
        "%s kept changing while it was read, so a record may be missing or out of date."
            .formatted(request.object().name()));
  }

  private TokenPaging.Step step(String position, boolean whole, Call call) {
    // Without a total, TokenPaging reads the page before again.
    boolean counted = !avoided.contains(VendorFeature.TOTALS) && (whole || position.equals(START));
    return PAGING.read(
        position,
        request.pageSizeUpTo(BaseFeatures.largestPage(avoided)),
        (token, pageSize) -> {
          ListPage page = search(token, pageSize, call);
          return counted
              ? page
              : new ListPage(page.items(), OptionalLong.empty(), page.nextToken());
        });
  }

  private ListPage search(String token, int pageSize, Call call) {
    ObjectNode body =
        BaseClient.selecting(avoided.contains(BaseFeatures.FIELD_NAMES) ? List.of() : fieldNames());
    filter.addTo(body.put("automatic_fields", wantsAutomaticFields()));
    try {
      return client.search(object.table(), body, token, pageSize, call);
    } catch (RecordsException e) {
      if (e.code() == INVALID_REQUEST) {
        metadata.checkUnchanged(request.object(), call);
      }
      throw e;
    }
  }

  private Page page(List<JsonNode> records, OptionalLong total, List<String> next, Call call) {
    // Where no fields were named, a renamed one is not refused, and would pass for empty.
    Set<String> known = object.columns().values().stream().map(Column::field).collect(toSet());
    if (!records.stream()
        .allMatch(record -> known.containsAll(record.path("fields").propertyNames()))) {
      metadata.checkUnchanged(request.object(), call);
    }
    return rows.read(records, call)
        .build(avoided.contains(VendorFeature.TOTALS) ? OptionalLong.empty() : total, next);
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
