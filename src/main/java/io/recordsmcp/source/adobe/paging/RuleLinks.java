package io.recordsmcp.source.adobe.paging;

import static java.util.stream.Collectors.groupingBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.adobe.client.AdobeClient;
import io.recordsmcp.source.adobe.client.Resource;
import io.recordsmcp.source.adobe.filter.AdobeFilter;
import io.recordsmcp.source.adobe.metadata.AdobeObject;
import io.recordsmcp.source.adobe.metadata.ResourceType;
import io.recordsmcp.source.adobe.value.RuleFinder;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the rules of components for one scan. Reactor lists them for one component or one rule at a
 * time, so this asks whichever a property has fewer of.
 */
public final class RuleLinks implements RuleFinder {
  /** For no more components than this, finding out how many rules there are does not pay. */
  private static final int FEW = 10;

  private static final AdobeObject LIVE_RULES = new AdobeObject(ResourceType.RULES, false);

  private final AdobeClient api;
  private final PageFetcher fetcher;
  private final AdobeObject object;
  private final Map<String, List<String>> rulesByProperty = new HashMap<>();
  private final Map<String, Optional<Map<String, List<String>>>> linksByProperty = new HashMap<>();

  public RuleLinks(AdobeClient api, PageFetcher fetcher, AdobeObject object) {
    this.api = api;
    this.fetcher = fetcher;
    this.object = object;
  }

  @Override
  public Map<String, List<String>> rulesOf(List<Resource> components, double batches, Call call) {
    Map<String, List<String>> rules = new ConcurrentHashMap<>();
    List<Resource> askedSingly = new ArrayList<>();
    components.stream()
        .collect(groupingBy(component -> component.relatedId("property")))
        .forEach(
            (property, own) ->
                property
                    .flatMap(id -> throughRules(id, own.size() * batches, call))
                    .ifPresentOrElse(
                        links ->
                            own.stream()
                                .map(Resource::id)
                                .forEach(id -> rules.put(id, links.getOrDefault(id, List.of()))),
                        () -> askedSingly.addAll(own)));
    List<Optional<List<String>>> found =
        Workers.map(
            askedSingly,
            AdobeClient.MOST_PARALLEL_REQUESTS,
            call,
            component -> rulesOf(component, call));
    for (int index = 0; index < found.size(); index++) {
      String id = askedSingly.get(index).id();
      found.get(index).ifPresent(ids -> rules.put(id, ids));
    }
    return rules;
  }

  private Optional<List<String>> rulesOf(Resource component, Call call) {
    return api.related("rule_components", component.id(), "rules", call)
        .map(
            rules ->
                rules.stream()
                    .filter(rule -> object.history() || rule.isLiveHead())
                    .map(Resource::id)
                    .sorted()
                    .toList());
  }

  /** The rules of all components of a property; empty if asking each component is better. */
  private synchronized Optional<Map<String, List<String>>> throughRules(
      String property, double components, Call call) {
    if (!linksByProperty.containsKey(property) && !object.history() && components > FEW) {
      List<String> rules = rulesByProperty.computeIfAbsent(property, id -> rulesIn(id, call));
      if (rules.size() < components) {
        linksByProperty.put(property, linksOf(rules, call));
      }
    }
    return linksByProperty.getOrDefault(property, Optional.empty());
  }

  private List<String> rulesIn(String property, Call call) {
    Condition inProperty =
        new Comparison(Condition.Target.of("property_id"), Operator.EQUAL, property);
    ObjectNode query =
        new AdobeFilter(LIVE_RULES, List.of(inProperty), Optional.empty()).each().get(0);
    return OverlapPager.all(fetcher, new PageFetcher.Search("rules", query, SortOrder.USUAL), call)
        .stream()
        .filter(LIVE_RULES::holds)
        .map(Resource::id)
        .sorted()
        .toList();
  }

  /** Empty if Reactor does not find one of the rules, whose components are then in doubt. */
  private Optional<Map<String, List<String>>> linksOf(List<String> rules, Call call) {
    List<Optional<List<String>>> lists =
        Workers.map(
            rules, AdobeClient.MOST_PARALLEL_REQUESTS, call, rule -> componentsOf(rule, call));
    if (lists.stream().anyMatch(Optional::isEmpty)) {
      return Optional.empty();
    }
    Map<String, List<String>> links = new HashMap<>();
    for (int index = 0; index < rules.size(); index++) {
      for (String component : lists.get(index).orElseThrow()) {
        links.computeIfAbsent(component, id -> new ArrayList<>()).add(rules.get(index));
      }
    }
    return Optional.of(links);
  }

  private Optional<List<String>> componentsOf(String rule, Call call) {
    return api.related("rules", rule, "rule_components", call)
        .map(components -> components.stream().map(Resource::id).toList());
  }
}
