package io.recordsmcp.kit.verify;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.LocalTable;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.store.Store;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import tools.jackson.databind.node.ObjectNode;

/** Stands between the engine and a vendor's source, and hands out only verified scans. */
public final class VerifiedSource implements Source {
  private static final int MOST_SAMPLES = 100;
  private static final Duration SAMPLE_LIFE = Duration.ofHours(1);

  /**
   * How one source is verified.
   *
   * @param identity changes with the vendor's address and the account, and holds no secret
   * @param pushdown whether a statement's conditions, order and keywords may be sent at all
   * @param mostRecords how many one call may read of an object
   */
  public record Settings(String name, String identity, boolean pushdown, long mostRecords) {}

  private final VendorSource source;
  private final Settings settings;
  private final Store store;
  private final Clock clock;
  private final Verdicts verdicts;
  private final Cache<ScanRequest, Sample> samples;

  public VerifiedSource(VendorSource source, Settings settings, Store store, Clock clock) {
    this.source = source;
    this.settings = settings;
    this.store = store;
    this.clock = clock;
    this.verdicts = verdicts(() -> store.read(fileName()));
    this.samples =
        Caffeine.newBuilder()
            .maximumSize(MOST_SAMPLES)
            .expireAfterWrite(SAMPLE_LIFE)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();
  }

  @Override
  public Scan plan(ScanRequest request) {
    return new VerifiedScan(object(request), request, settings, new Restarts());
  }

  @Override
  public Scan open(ScanRequest request, Restarts restarts, Call call) {
    return VerifiedScan.open(object(request), request, settings, restarts, call);
  }

  /** Proves everything anew. Its verdicts replace the stored ones. */
  public Examination examine(Supplier<Call> calls) {
    Verdicts fresh = verdicts(Optional::empty);
    return new Examination(
        source, schema -> new VendorObject(source, fresh, samples, schema), settings, calls);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return source.objects(call);
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return source.describe(object, call);
  }

  @Override
  public List<ObjectSummary> companions(ObjectSummary object) {
    return source.companions(object);
  }

  @Override
  public List<String> omissions(ObjectSchema object) {
    return source.omissions(object);
  }

  @Override
  public List<String> checkTogether(
      List<ObjectSchema> objects, List<Field> fields, Set<String> compared) {
    return source.checkTogether(objects, fields, compared);
  }

  @Override
  public boolean isLocal() {
    return source.isLocal();
  }

  @Override
  public Optional<LocalTable> localTable(ObjectSchema object) {
    return source.localTable(object);
  }

  @Override
  public boolean describesFreely() {
    return source.describesFreely();
  }

  @Override
  public boolean offersSearch() {
    return source.offersSearch();
  }

  @Override
  public List<String> notes() {
    return source.notes();
  }

  @Override
  public Optional<String> slowdown() {
    return source.slowdown();
  }

  @Override
  public Optional<DataType.Member> drill(
      ObjectSchema object, Field field, List<String> members, Call call) {
    return source.drill(object, field, members, call);
  }

  @Override
  public Optional<String> markdown(ObjectSchema object, Object id, Call call) {
    return source.markdown(object, id, call);
  }

  @Override
  public Optional<ObjectNode> jsonLd(ObjectSchema object, Object id, Call call) {
    return source.jsonLd(object, id, call);
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return source.copying(object);
  }

  private VendorObject object(ScanRequest request) {
    return new VendorObject(source, verdicts, samples, request.object());
  }

  private Verdicts verdicts(Supplier<Optional<String>> stored) {
    return new Verdicts(settings.name(), clock, stored, text -> store.replace(fileName(), text));
  }

  private String fileName() {
    return "verdicts " + settings.identity();
  }
}
