package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Condition.Operator;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs every proof that a question could need, for {@code doctor}. */
public final class Examination {
  /** Vendors meter requests, and a proof takes one or two. */
  public static final int MOST_PROOFS = 1_000;

  private static final int MOST_FIELDS = 100;

  /**
   * What was found for one object.
   *
   * @param verdicts by subject: a field's name, or empty for the object as a whole
   * @param differences those that the source absorbs by itself
   * @param complete false if {@link #MOST_PROOFS} was reached
   */
  public record Report(
      int records,
      Map<String, Map<Capability, Verdict>> verdicts,
      List<String> differences,
      boolean complete) {}

  private final VendorSource source;
  private final Function<ObjectSchema, VendorObject> objects;
  private final VerifiedSource.Settings settings;
  private final Supplier<Call> calls;
  private final Set<List<Object>> fieldsTried = new HashSet<>();
  private int proofs;

  Examination(
      VendorSource source,
      Function<ObjectSchema, VendorObject> objects,
      VerifiedSource.Settings settings,
      Supplier<Call> calls) {
    this.source = source;
    this.objects = objects;
    this.settings = settings;
    this.calls = calls;
  }

  /** Objects that the vendor filters by the very same fields, such as forms, are tried once. */
  public Report of(ObjectSchema schema) {
    VendorObject object = objects.apply(schema);
    ScanRequest ids = object.sampleRequest(schema.fields().subList(0, 1));
    Map<Capability, Verdict> general = new LinkedHashMap<>();
    Map<String, Map<Capability, Verdict>> verdicts = new LinkedHashMap<>(Map.of("", general));
    readToProve(object, ids);
    List<Field> fields =
        schema.fields().stream()
            .filter(field -> field.has(Trait.FILTER) || field.has(Trait.SORT))
            .limit(MOST_FIELDS)
            .toList();
    int records = sample(object, ids).rows().size();
    if (records > 0 && !object.features().isEmpty()) {
      general.put(Capability.PAGING, prove(object, ids, proving -> proving.provePaging(ids)));
    }
    if (records > 0 && settings.pushdown() && fieldsTried.add(List.of(fields, object.features()))) {
      List<Condition> held = new ArrayList<>();
      fields.forEach(field -> verdicts.put(field.name(), ofField(object, field, held)));
      general.putAll(ofCombinations(object, held));
      if (object
          .search(
              ids.withKeywords(
                  Optional.of(new Keywords(List.of("word"), Keywords.Match.ALL, List.of()))))
          .isPresent()) {
        general.put(Capability.SEARCH, prove(object, ids, proving -> proving.proveSearch(ids)));
      }
    }
    Stream.concat(Stream.of(Capability.LISTING), object.features().stream().map(Capability::of))
        .forEach(
            capability ->
                object.verdict(capability).ifPresent(verdict -> general.put(capability, verdict)));
    return new Report(
        records,
        verdicts,
        source.differences(schema, object.avoided(), calls.get()),
        proofs <= MOST_PROOFS);
  }

  private Map<Capability, Verdict> ofField(VendorObject object, Field field, List<Condition> held) {
    ScanRequest plain =
        object.sampleRequest(Stream.of(object.schema().fields().get(0), field).distinct().toList());
    Map<Capability, Verdict> verdicts = new LinkedHashMap<>();
    for (Leaf leaf : forms(field)) {
      if (object.sends(plain, leaf) && proofs++ < MOST_PROOFS) {
        Verdict verdict = prove(object, plain, proving -> proving.proveCondition(leaf, plain));
        verdicts.put(Capability.of(leaf), verdict);
        if (verdict == Verdict.HOLDS
            && leaf instanceof Comparison equal
            && equal.operator() == Operator.EQUAL) {
          held.add(leaf);
        }
      }
    }
    for (boolean descending : List.of(false, true)) {
      List<SortKey> order = List.of(new SortKey(field.name(), descending, false));
      if (object.scan(plain.withOrder(order)).pushdown().ordered() && proofs++ < MOST_PROOFS) {
        Verdict verdict = prove(object, plain, proving -> proving.proveOrder(order, plain));
        verdicts.put(Capability.of(order), verdict);
        if (verdict == Verdict.HOLDS) {
          verdicts.put(
              Capability.pagingOf(order),
              prove(object, plain, proving -> proving.proveSortedPaging(order, plain)));
        }
      }
    }
    return verdicts;
  }

  private Map<Capability, Verdict> ofCombinations(VendorObject object, List<Condition> held) {
    Map<Capability, Verdict> verdicts = new LinkedHashMap<>();
    // The id comes first, and beside it no other condition decides anything.
    List<Condition> pair = held.stream().skip(Math.max(0, held.size() - 2)).toList();
    if (pair.size() == 2) {
      Condition both = new Condition.And(pair);
      for (Condition form :
          List.of(
              both,
              new Condition.Or(List.of(pair.get(0), pair.get(0))),
              new Condition.Or(List.of(both, pair.get(0))))) {
        ScanRequest plain =
            object.sampleRequest(
                object.sampleRequest(object.schema().fields()).withConditions(pair));
        if (object.sends(plain, form)) {
          verdicts.put(
              Capability.of(form),
              prove(object, plain, proving -> proving.proveCondition(form, plain)));
        }
      }
    }
    return verdicts;
  }

  /** One condition of each kind. Proofs put the records' own values in place of the constants. */
  private static List<Leaf> forms(Field field) {
    DataType type = field.type();
    Target target = Target.of(field.name());
    if (type instanceof DataType.Struct struct) {
      target = Target.of(field.name(), struct.members().get(0).name());
      type = struct.members().get(0).type();
    }
    List<Leaf> forms = new ArrayList<>();
    if (type instanceof DataType.ListOf list) {
      forms.add(new Condition.HasElement(target, constants(field, list.element()).get(0)));
    } else {
      List<Object> constants = constants(field, type);
      for (Operator operator : Operator.values()) {
        forms.add(new Comparison(target, operator, constants.get(0)));
      }
      forms.add(new Condition.In(target, constants, false));
      forms.add(new Condition.In(target, constants, true));
      if (type == Scalar.VARCHAR) {
        forms.add(new Condition.Contains(target, "1234", false));
      }
    }
    forms.add(new Condition.IsNull(target, false));
    forms.add(new Condition.IsNull(target, true));
    return forms;
  }

  private static List<Object> constants(Field field, DataType type) {
    List<Object> known =
        Stream.<Object>concat(field.options().stream(), field.sample().stream()).limit(2).toList();
    if (!known.isEmpty()) {
      return known;
    }
    if (!(type instanceof Scalar scalar)) {
      return List.of(BigDecimal.ONE, BigDecimal.TEN);
    }
    return switch (scalar) {
      case BOOLEAN -> List.of(true, false);
      case BIGINT -> List.of(1L, 2L);
      case DOUBLE -> List.of(1.0, 2.0);
      case VARCHAR, JSON -> List.of("1234", "5678");
      case DATE -> List.of(LocalDate.EPOCH, LocalDate.EPOCH.plusDays(1));
      case TIMESTAMPTZ ->
          List.of(Instant.EPOCH.plusSeconds(86_400), Instant.EPOCH.plusSeconds(86_401));
    };
  }

  /** A scan's first page proves the listing and the totals, and gives up what they show to fail. */
  private void readToProve(VendorObject object, ScanRequest plain) {
    Restarts.allowing(
        restarts ->
            Sample.read(
                VerifiedScan.open(object, plain, settings, restarts, calls.get()),
                plain.fields(),
                calls.get()));
  }

  private Sample sample(VendorObject object, ScanRequest plain) {
    return object.sample(plain, calls.get());
  }

  private Verdict prove(VendorObject object, ScanRequest plain, Function<Proofs, Verdict> proof) {
    return Restarts.allowing(
        restarts -> {
          try {
            return proof.apply(new Proofs(object, calls.get()));
          } catch (FeatureFailedException e) {
            object.giveUp(e, plain);
            throw new RestartScanException();
          }
        });
  }
}
