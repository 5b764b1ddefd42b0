package io.recordsmcp.source.adobe;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds the rules of components for one scan. Reactor lists them for one component or one rule at a
 * time, so this asks whichever takes fewer requests. A rule's list is kept until the rule's
 * updated_at moves, which a change to a component makes it do.
 */
final class RuleLinks implements RuleFinder {
  /** The ids of each rule's components. One for a source. */
  static final class Known {
    private final Cache<String, List<String>> byRuleVersion =
        Caffeine.newBuilder().maximumSize(100_000).build();

    private Optional<List<String>> of(Resource rule) {
      return Optional.ofNullable(byRuleVersion.getIfPresent(version(rule)));
    }

    private static String version(Resource rule) {
      return rule.id() + " " + Json.text(rule.attribute("updated_at"));
    }
  }

  /** For no more components than this, finding out how many rules there are does not pay. */
  private static final int FEW = 10;

  /**
   * For more components than this, the rules are asked even if they are more: their lists are kept.
   */
  private static final int MANY = 100;

  private final AdobeClient api;
  private final PageFetcher fetcher;
  private final AdobeObject object;
  private final Known known;
  private final Map<String, List<Resource>> rulesByProperty = new HashMap<>();
  private final Map<String, Map<String, List<String>>> linksByProperty = new HashMap<>();

  RuleLinks(AdobeClient api, PageFetcher fetcher, AdobeObject object, Known known) {
    this.api = api;
    this.fetcher = fetcher;
    this.object = object;
    this.known = known;
  }

  @Override
  public Map<String, List<String>> rulesOf(List<Resource> components, double batches, Call call) {
    Map<String, List<String>> rules = new ConcurrentHashMap<>();
    components.stream()
        .collect(groupingBy(component -> component.relatedId("property")))
        .forEach(
            (property, own) -> {
              Map<String, List<String>> links =
                  property.map(id -> throughRules(id, own.size() * batches, call)).orElse(Map.of());
              own.stream()
                  .map(Resource::id)
                  .filter(links::containsKey)
                  .forEach(id -> rules.put(id, requireNonNull(links.get(id))));
            });
    // A component that no rule's list holds may be newer than those lists, or than the index.
    Workers.map(
        components.stream().filter(component -> !rules.containsKey(component.id())).toList(),
        AdobeClient.MOST_PARALLEL_REQUESTS,
        call,
        component -> rulesOf(component, call).map(ids -> rules.put(component.id(), ids)));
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

  /** The rules of a property's components; none if asking each component is better. */
  private synchronized Map<String, List<String>> throughRules(
      String property, double components, Call call) {
    if (!linksByProperty.containsKey(property) && !object.history() && components > FEW) {
      List<Resource> rules = rulesByProperty.computeIfAbsent(property, id -> rulesIn(id, call));
      if (components > MANY || unknown(rules).size() < components) {
        linksByProperty.put(property, linksOf(rules, call));
      }
    }
    return linksByProperty.getOrDefault(property, Map.of());
  }

  private List<Resource> rulesIn(String property, Call call) {
    return Pager.of(fetcher, fetcher.inProperty(ResourceType.RULES, property), true)
        .all(call)
        .stream()
        .filter(Resource::isLiveHead)
        .sorted(Comparator.comparing(Resource::id))
        .toList();
  }

  /** None if Reactor does not find one of the rules, whose components are then in doubt. */
  private Map<String, List<String>> linksOf(List<Resource> rules, Call call) {
    Call reading = call.child(call.timeToAnswer().multipliedBy(2));
    try {
      Workers.map(
          unknown(rules),
          AdobeClient.MOST_PARALLEL_REQUESTS,
          reading,
          rule -> learn(rule, reading));
    } catch (RecordsException e) {
      if (e.code() != TIMED_OUT) {
        throw e;
      }
      throw api.failure(
          LIMIT_EXCEEDED,
          "Each rule's components take a request, and %s of the %s rules are read so far. They are kept: repeat this call to go on."
              .formatted(
                  Texts.number(rules.size() - unknown(rules).size()), Texts.number(rules.size())));
    }
    Map<String, List<String>> links = new HashMap<>();
    for (Resource rule : unknown(rules).isEmpty() ? rules : List.<Resource>of()) {
      known
          .of(rule)
          .orElse(List.of())
          .forEach(
              component ->
                  links.computeIfAbsent(component, id -> new ArrayList<>()).add(rule.id()));
    }
    return links;
  }

  private boolean learn(Resource rule, Call call) {
    Optional<List<Resource>> components = api.related("rules", rule.id(), "rule_components", call);
    components.ifPresent(
        listed ->
            known.byRuleVersion.put(
                Known.version(rule), listed.stream().map(Resource::id).toList()));
    return components.isPresent();
  }

  private List<Resource> unknown(List<Resource> rules) {
    return rules.stream().filter(rule -> known.of(rule).isEmpty()).toList();
  }
}
