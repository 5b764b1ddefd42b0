package io.recordsmcp.source.adobe;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;

final class AdobeSource implements VendorSource {
  private final AdobeClient api;
  private final IndexCheck index;
  private final RuleLinks.Known ruleLinks = new RuleLinks.Known();

  AdobeSource(AdobeClient api, Clock clock) {
    this.api = api;
    this.index = new IndexCheck(api, clock);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return AdobeMetadata.objects();
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return ((AdobeObject) object.handle()).schema();
  }

  @Override
  public boolean describesFreely() {
    return true;
  }

  @Override
  public List<String> notes() {
    return List.of(
        "Objects hold live head revisions; rules_history and the like add snapshots and deleted"
            + " items.");
  }

  @Override
  public Optional<String> slowdown() {
    return api.slowdown();
  }

  @Override
  public List<VendorFeature> features(ObjectSchema object) {
    return AdobeFeatures.of((AdobeObject) object.handle());
  }

  @Override
  public List<String> differences(ObjectSchema object, Set<VendorFeature> avoided, Call call) {
    return new PageFetcher(api, avoided).differences((AdobeObject) object.handle(), call);
  }

  @Override
  public Scan plan(ScanRequest request, Set<VendorFeature> avoided) {
    PageFetcher fetcher = new PageFetcher(api, avoided);
    AdobeObject object = (AdobeObject) request.object().handle();
    AdobeRowReader reader =
        new AdobeRowReader(object, request, new RuleLinks(api, fetcher, object, ruleLinks));
    Scan search = new AdobeScan(api, fetcher, index, object, request, reader);
    return RuleComponentScan.ruleOf(object, request)
        .<Scan>map(rule -> new RuleComponentScan(api, rule, reader, search))
        .orElse(search);
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return Optional.of(
        Copying.ofVisibleFields(
            object,
            new Copying.UpdateTime(
                "updated_at", Optional.empty(), "changes that leave updated_at alone")));
  }
}
