package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.text.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads the components of one rule from its own list, since search cannot filter by rule.
 *
 * @param search takes over if Reactor has the rule but will not give its list
 */
record RuleComponentScan(AdobeClient api, String rule, AdobeRowReader reader, Scan search)
    implements Scan {
  /** The rule that the request's components must belong to, if it names one. */
  static Optional<String> ruleOf(AdobeObject object, ScanRequest request) {
    for (Condition condition : request.conditions()) {
      if (condition instanceof Comparison comparison
          && comparison.operator() == Operator.EQUAL
          && object.column(comparison.target().field()).kind() == FieldKind.RULE) {
        return asId(comparison.value());
      }
      if (condition instanceof Condition.HasElement element
          && object.column(element.target().field()).kind() == FieldKind.RULES) {
        return asId(element.element());
      }
    }
    return Optional.empty();
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    if (!position.equals(START)) {
      return search.read(position, call);
    }
    Optional<List<Resource>> listed = api.related("rules", rule, "rule_components", call);
    List<Resource> components =
        listed.stream().flatMap(List::stream).sorted(Comparator.comparing(Resource::id)).toList();
    boolean unlisted = listed.isEmpty() && ruleExists(call);
    return reader
        .of(components, 1, call)
        .build(OptionalLong.empty(), unlisted ? search.starts() : List.of());
  }

  private boolean ruleExists(Call call) {
    ObjectNode query = Json.object().set("id", Json.object().put("value", rule));
    return api.search("rules", query, Json.array(), 0, 1, true, call).resources().size() == 1;
  }

  private static Optional<String> asId(Object value) {
    return Optional.of((String) value).filter(id -> !id.isBlank());
  }
}
