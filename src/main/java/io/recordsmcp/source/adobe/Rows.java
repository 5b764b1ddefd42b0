package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.Condition;
import io.recordsmcp.source.Condition.Comparison;
import io.recordsmcp.source.Condition.Operator;
import io.recordsmcp.source.DataType.Scalar;
import io.recordsmcp.source.PageBuilder;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.adobe.api.Resource;
import io.recordsmcp.source.adobe.schema.Column;
import io.recordsmcp.source.adobe.schema.Kind;
import io.recordsmcp.source.adobe.schema.ReactorObject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Makes the rows that a request wants of some resources. */
final class Rows {
  private final ReactorObject object;
  private final ScanRequest request;
  private final RuleLinks links;
  private final boolean wantsRule;
  private final boolean wantsRules;

  Rows(ReactorObject object, ScanRequest request, RuleLinks links) {
    this.object = object;
    this.request = request;
    this.links = links;
    this.wantsRule = request.fields().stream().anyMatch(field -> kind(field.name()) == Kind.RULE);
    this.wantsRules = request.fields().stream().anyMatch(field -> kind(field.name()) == Kind.RULES);
  }

  /** Whether each resource becomes a row. */
  boolean keepsAll() {
    return !object.onlyLiveHeads() && !sieves();
  }

  /**
   * @param batches how many such lists the scan has from here on, this one included
   */
  PageBuilder of(List<Resource> resources, double batches, Call call) {
    List<Resource> kept =
        resources.stream()
            .filter(object::holds)
            .filter(
                resource -> !sieves() || mayMeet(new Condition.And(request.conditions()), resource))
            .toList();
    List<Resource> unlinked =
        kept.stream()
            .filter(resource -> wantsRules || (wantsRule && resource.relatedId("rule").isEmpty()))
            .toList();
    Map<String, List<String>> rules = links.of(unlinked, batches, call);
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
                default -> object.value(resource, field.name());
              });
    }
    return page;
  }

  /** Finding a component's rules takes requests, which one that fails a condition is spared. */
  private boolean sieves() {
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
    if (leaf instanceof Condition.HasElement element && column.kind() == Kind.REFERENCES) {
      return object.value(resource, column.name()) instanceof List<?> names
          && names.contains(element.element());
    }
    if (column.field().type() != Scalar.VARCHAR
        || column.kind() == Kind.RULE
        || leaf instanceof Condition.IsNull) {
      return true;
    }
    return object.value(resource, column.name()) instanceof String text && mayMeet(leaf, text);
  }

  private static boolean mayMeet(Condition.Leaf leaf, String text) {
    if (leaf instanceof Condition.Contains contains) {
      int flags = contains.ignoreCase() ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0;
      return Pattern.compile(contains.part(), Pattern.LITERAL | flags).matcher(text).find();
    }
    if (leaf instanceof Condition.In in) {
      return in.values().contains(text) != in.negated();
    }
    return !(leaf instanceof Comparison comparison)
        || comparison.operator() != Operator.EQUAL
        || comparison.value().equals(text);
  }

  private Kind kind(String field) {
    return object.column(field).kind();
  }
}
