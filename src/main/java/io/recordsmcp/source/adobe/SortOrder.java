package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

/**
 * The order of a scan: by times and integers that Reactor sorts on, then by id. It can be checked
 * here, which an order of text could not be.
 *
 * @param end a value of the first key beyond which no record is wanted
 */
record SortOrder(List<SortKey> keys, boolean idDescending, OptionalLong end) {
  private static final String UPDATED_AT = "updated_at";

  /** It never changes, and puts what is added during a scan at the end. */
  private static final SortKey OLDEST_FIRST = new SortKey("created_at", false, false);

  static final SortOrder USUAL = new SortOrder(List.of(OLDEST_FIRST), false, OptionalLong.empty());

  /** The request's own order, if Reactor can give it. */
  static Optional<SortOrder> asked(ScanRequest request) {
    List<SortKey> keys =
        request.order().stream().takeWhile(key -> !key.field().equals(ObjectSchema.ID)).toList();
    if (keys.isEmpty() || !keys.stream().allMatch(key -> sorts(request, key.field()))) {
      return Optional.empty();
    }
    Optional<SortKey> byId = request.order().stream().skip(keys.size()).findFirst();
    Map<String, SortKey> distinct = new LinkedHashMap<>();
    Stream.concat(keys.stream(), byId.isPresent() ? Stream.empty() : Stream.of(OLDEST_FIRST))
        .forEach(key -> distinct.putIfAbsent(key.field(), key));
    return Optional.of(
        new SortOrder(
            List.copyOf(distinct.values()),
            byId.filter(SortKey::descending).isPresent(),
            end(request, keys.get(0))));
  }

  /** Search has no range of times, but reading from the newest can stop at a lower bound. */
  static SortOrder cheapest(ScanRequest request) {
    return Stream.of(OLDEST_FIRST.field(), UPDATED_AT)
        .map(field -> new SortKey(field, true, false))
        .map(key -> new SortOrder(List.of(key), false, end(request, key)))
        .filter(order -> order.end().isPresent())
        .findFirst()
        .orElse(new SortOrder(USUAL.keys(), false, end(request, OLDEST_FIRST)));
  }

  ArrayNode toJson(boolean withId, boolean reversed) {
    ArrayNode sort = Json.array();
    keys.forEach(
        key ->
            sort.addObject()
                .put("attributes." + key.field(), direction(key.descending() != reversed)));
    if (withId) {
      sort.addObject().put("id", direction(idDescending != reversed));
    }
    return sort;
  }

  SortValues sortValues(Resource resource) {
    return new SortValues(
        keys.stream().map(key -> number(resource, key.field())).toList(), resource.id());
  }

  int compareKeys(SortValues left, SortValues right) {
    for (int index = 0; index < keys.size(); index++) {
      int order = left.keys().get(index).compareTo(right.keys().get(index));
      if (order != 0) {
        return keys.get(index).descending() ? -order : order;
      }
    }
    return 0;
  }

  int compare(SortValues left, SortValues right) {
    if (!left.tiesWith(right)) {
      return compareKeys(left, right);
    }
    return idDescending ? right.id().compareTo(left.id()) : left.id().compareTo(right.id());
  }

  boolean isPastEnd(SortValues sortValues) {
    long first = sortValues.keys().get(0);
    return end.stream().anyMatch(last -> keys.get(0).descending() ? first < last : first > last);
  }

  /** Whether an edit can move a record that is still unread among those that were read. */
  boolean movesEditsBack() {
    return keys.stream().anyMatch(key -> key.descending() && key.field().equals(UPDATED_AT));
  }

  private static boolean sorts(ScanRequest request, String field) {
    return request.object().field(field).filter(found -> found.has(Trait.SORT)).isPresent();
  }

  private static OptionalLong end(ScanRequest request, SortKey key) {
    Set<Operator> bounding =
        key.descending()
            ? Set.of(Operator.EQUAL, Operator.GREATER, Operator.GREATER_OR_EQUAL)
            : Set.of(Operator.EQUAL, Operator.LESS, Operator.LESS_OR_EQUAL);
    for (Condition condition : request.conditions()) {
      if (condition instanceof Comparison comparison
          && comparison.target().is(key.field())
          && bounding.contains(comparison.operator())
          && comparison.value() instanceof Instant time) {
        return OptionalLong.of(time.toEpochMilli());
      }
    }
    return OptionalLong.empty();
  }

  /** Reactor may sort a resource without the value elsewhere; the check of each page notices. */
  private static long number(Resource resource, String field) {
    JsonNode value = resource.attribute(field);
    try {
      if (!value.isNumber() && JsonValues.read(value, Scalar.TIMESTAMPTZ) instanceof Instant time) {
        return time.toEpochMilli();
      }
      return Json.wholeNumber(value).orElse(Long.MAX_VALUE);
    } catch (UnreadableValueException e) {
      return Long.MAX_VALUE;
    }
  }

  private static String direction(boolean descending) {
    return descending ? "desc" : "asc";
  }
}
