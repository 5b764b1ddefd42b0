package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Makes the rows that a request wants of some resources. */
final class AdobeRowReader {
  private final AdobeObject object;
  private final ScanRequest request;
  private final RuleFinder links;
  private final boolean wantsRule;
  private final boolean wantsRules;

  AdobeRowReader(AdobeObject object, ScanRequest request, RuleFinder links) {
    this.object = object;
    this.request = request;
    this.links = links;
    this.wantsRule =
        request.fields().stream().anyMatch(field -> kind(field.name()) == FieldKind.RULE);
    this.wantsRules =
        request.fields().stream().anyMatch(field -> kind(field.name()) == FieldKind.RULES);
  }

  /** Whether each resource becomes a row. */
  boolean keepsAll() {
    return !object.onlyLiveHeads() && !prefilters();
  }

  /**
   * The rows of these resources.
   *
   * @param batches how many such lists the scan has from here on, this one included
   */
  PageBuilder of(List<Resource> resources, double batches, Call call) {
    List<Resource> kept =
        resources.stream()
            .filter(object::holds)
            .filter(
                resource ->
                    !prefilters() || mayMeet(new Condition.And(request.conditions()), resource))
            .toList();
    List<Resource> unlinked =
        kept.stream()
            .filter(resource -> wantsRules || (wantsRule && resource.relatedId("rule").isEmpty()))
            .toList();
    Map<String, List<String>> rules = links.rulesOf(unlinked, batches, call);
    PageBuilder page = new PageBuilder(request);
    if (!unlinked.stream().map(Resource::id).allMatch(rules::containsKey)) {
      page.caveat("Adobe does not list the rules of some components; they count as NULL.");
    }
    if (!wantsRules && rules.values().stream().anyMatch(ids -> ids.size() > 1)) {
      page.caveat(
          "Some components belong to several rules, and rule_id names only one: use rule_ids.");
    }
    for (Resource resource : kept) {
      Optional<List<String>> ids = Optional.ofNullable(rules.get(resource.id()));
      page.add(
          field ->
              switch (kind(field.name())) {
                case RULES -> ids.orElse(null);
                case RULE ->
                    resource
                        .relatedId("rule")
                        .or(() -> ids.flatMap(all -> all.stream().findFirst()))
                        .orElse(null);
                default -> value(resource, field.name());
              });
    }
    return page;
  }

  /** Finding a component's rules takes requests, which one that fails a condition is spared. */
  private boolean prefilters() {
    return (wantsRule || wantsRules) && !request.conditions().isEmpty();
  }

  /** False only where tests of text show that the resource fails. The engine does the rest. */
  private boolean mayMeet(Condition condition, Resource resource) {
    if (condition instanceof Condition.And and) {
      return and.parts().stream().allMatch(part -> mayMeet(part, resource));
    }
    if (condition instanceof Condition.Or or) {
      return or.parts().stream().anyMatch(part -> mayMeet(part, resource));
    }
    Condition.Leaf leaf = (Condition.Leaf) condition;
    Column column = object.column(leaf.target().field());
    boolean isText =
        column.kind() == FieldKind.REFERENCES
            || (column.field().type() == Scalar.VARCHAR && column.kind() != FieldKind.RULE);
    return !isText || RowMatcher.meets(leaf, value(resource, column.name()));
  }

  private FieldKind kind(String field) {
    return object.column(field).kind();
  }

  /** The value of any column but those of a component's rules, which may take requests. */
  private @Nullable Object value(Resource resource, String name) {
    Column column = object.column(name);
    return switch (column.kind()) {
      case ID -> resource.id();
      case PROPERTY, RELATIONSHIP -> resource.relatedId(column.relationship()).orElse(null);
      case OTHER_ATTRIBUTES -> otherAttributes(resource);
      case META -> JsonValues.read(resource.json().path("meta"), Scalar.JSON);
      case REFERENCES -> DataElementReferences.in(resource);
      default -> JsonValues.read(resource.attribute(name), column.field().type());
    };
  }

  private @Nullable JsonNode otherAttributes(Resource resource) {
    ObjectNode others = Json.object();
    resource.json().path("attributes").properties().stream()
        .filter(attribute -> !object.hasColumn(attribute.getKey()))
        .forEach(attribute -> others.set(attribute.getKey(), attribute.getValue()));
    return others.isEmpty() ? null : others;
  }
}
