package io.recordsmcp.kit.verify;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import com.github.benmanes.caffeine.cache.Cache;
import io.recordsmcp.call.Call;
import io.recordsmcp.kit.FeatureFailedException;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One object of a vendor: what is known of it, and the reads from which more is learned. */
final class VendorObject {
  private final VendorSource source;
  private final Verdicts verdicts;
  private final Cache<ScanRequest, Sample> samples;
  private final ObjectSchema schema;

  VendorObject(
      VendorSource source,
      Verdicts verdicts,
      Cache<ScanRequest, Sample> samples,
      ObjectSchema schema) {
    this.source = source;
    this.verdicts = verdicts;
    this.samples = samples;
    this.schema = schema;
  }

  ObjectSchema schema() {
    return schema;
  }

  Optional<Verdict> verdict(Capability capability) {
    return verdicts.get(scope(capability), capability);
  }

  /** For one use: what is known of this very use, or else of all. */
  Optional<Verdict> verdict(Capability capability, Object use) {
    Optional<Verdict> general = verdict(capability);
    return verdict(capability.only(use))
        .filter(own -> own.isFailure() || general.isEmpty())
        .or(() -> general);
  }

  boolean hasFailed(Capability capability) {
    return verdict(capability).filter(Verdict::isFailure).isPresent();
  }

  Verdict record(Capability capability, Verdict verdict) {
    return verdicts.put(scope(capability), capability, verdict);
  }

  void giveUp(FeatureFailedException failure, ScanRequest request) {
    VendorFeature feature = failure.feature();
    record(
        feature.equals(VendorFeature.REQUESTED_ORDER)
            ? Capability.of(request.order()).in(search(request))
            : Capability.of(feature),
        feature.equals(VendorFeature.TOTALS) ? Verdict.MISCOUNTED : Verdict.IGNORED);
  }

  /** The known verdict, or else that of the proof. */
  Verdict prove(Capability capability, Call call, Supplier<Verdict> proof) {
    return verdict(capability)
        .orElseGet(
            () ->
                verdicts.proving(
                    scope(capability), capability, call, () -> record(capability, proof.get())));
  }

  /** As above, but "untested" is kept for this use alone, since another may find records. */
  Verdict prove(Capability capability, Object use, Call call, Supplier<Verdict> proof) {
    return verdict(capability, use)
        .orElseGet(
            () ->
                verdicts.proving(
                    scope(capability),
                    capability.only(use),
                    call,
                    () -> {
                      Verdict verdict = proof.get();
                      return record(
                          verdict == Verdict.UNTESTED ? capability.only(use) : capability, verdict);
                    }));
  }

  /** Whether another object with the same features has given records. */
  boolean isListingProvedElsewhere() {
    return verdicts.get(Verdicts.ANY_OBJECT, sharedListing()).isPresent();
  }

  void recordListingForOthers() {
    if (!isListingProvedElsewhere()) {
      verdicts.put(Verdicts.ANY_OBJECT, sharedListing(), Verdict.HOLDS);
    }
  }

  List<VendorFeature> features() {
    return source.features(schema);
  }

  void testFeatures(Sample sample, Call call) {
    source.testFeatures(
        schema,
        sample.rows().stream().flatMap(row -> Stream.ofNullable(row.get(0))).collect(toSet()),
        avoided(),
        call);
  }

  Set<VendorFeature> avoided() {
    return features().stream()
        .filter(feature -> hasFailed(Capability.of(feature)))
        .collect(toSet());
  }

  Set<VendorFeature> avoidedAnd(VendorFeature other) {
    return Stream.concat(avoided().stream(), Stream.of(other)).collect(toSet());
  }

  Scan scan(ScanRequest request) {
    return scan(request, avoided());
  }

  Scan scan(ScanRequest request, Set<VendorFeature> avoided) {
    return source.plan(request, avoided);
  }

  Scan scan(ScanRequest request, Set<VendorFeature> avoided, Restarts restarts) {
    return source.plan(request, avoided, restarts);
  }

  /** Whether the vendor would be sent all of this, if a request held nothing else. */
  boolean sends(ScanRequest request, Condition condition) {
    List<Condition> parts = Condition.conjuncts(condition);
    return scan(request.withConditions(parts)).pushdown().sent().containsAll(parts);
  }

  /** The keywords, if they go to the vendor's index. */
  Optional<Keywords> search(ScanRequest request) {
    return request.keywords().filter(keywords -> !scan(request).pushdown().indexLimit().isEmpty());
  }

  /** The request for a sample that holds the fields which this request filters and sorts on. */
  ScanRequest sampleRequest(ScanRequest request) {
    Set<String> named = new HashSet<>(Set.of(ObjectSchema.ID));
    request.conditions().stream()
        .filter(condition -> sends(request, condition))
        .flatMap(Condition::leaves)
        .forEach(leaf -> named.add(leaf.target().field()));
    request.order().forEach(key -> named.add(key.field()));
    return sampleRequest(
            request.fields().stream().filter(field -> named.contains(field.name())).toList())
        .withKeywords(search(request));
  }

  ScanRequest sampleRequest(List<Field> fields) {
    return new ScanRequest(
        schema, fields, List.of(), List.of(), Optional.empty(), OptionalInt.of(Sample.SIZE), false);
  }

  Optional<Sample> sampleInHand(ScanRequest request) {
    return Optional.ofNullable(samples.getIfPresent(request));
  }

  Sample sample(ScanRequest request, Call call) {
    return sampleInHand(request).orElseGet(() -> newSample(request, call));
  }

  Sample newSample(ScanRequest request, Call call) {
    Sample sample = read(request, call).shortened();
    samples.put(request, sample);
    return sample;
  }

  Sample read(ScanRequest request, Call call) {
    return Sample.read(scan(request), request.fields(), call);
  }

  /** The vendor's count, asked for as a statement's would be. */
  OptionalLong count(ScanRequest request, Set<VendorFeature> avoided, Call call) {
    ScanRequest counting = request.counting();
    return Sample.read(scan(counting, avoided), counting.fields(), rows -> true, call).total();
  }

  /** Whether the index works is asked once for a source, since one search goes to every object. */
  private String scope(Capability capability) {
    return capability.equals(Capability.SEARCH) ? Verdicts.ANY_OBJECT : schema.name();
  }

  private Capability sharedListing() {
    return Capability.of(
        features().stream().map(VendorFeature::name).collect(joining(", ")),
        Capability.LISTING.instead());
  }
}
