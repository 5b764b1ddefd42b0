package io.recordsmcp.engine.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.Configuration;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.store.Store;
import io.recordsmcp.testing.TestClock;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.testing.TestStores;
import io.recordsmcp.text.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A source whose only way to find changes is a revision. */
final class RevisionTest implements Source, Scan {
  private static final ObjectSchema SCHEMA =
      new ObjectSchema(
          "t",
          "",
          List.of(Field.of(ObjectSchema.ID, DataType.Scalar.BIGINT)),
          "",
          List.of(),
          List.of(),
          Handle.NONE);

  private final List<Row> rows = new ArrayList<>();
  private int reads;

  @Test
  void aCopyIsReadAgainOnlyWhenTheRevisionMoves() {
    TestClock clock = new TestClock();
    Section root =
        ConfigurationFile.of(Json.object(), Map.of("HOME", TestStores.newPath().toString()));
    Configuration configuration = Configuration.read(root, TestServer.ZONE);
    Store store = new Store(configuration.store(), clock);
    NamedSource source =
        new NamedSource("src", "test", this).with(CopySettings.read(root, TestServer.ZONE));
    try (Copies copies =
        new Copies(configuration, store, TestStores.database(configuration, store), clock)) {
      Copy copy =
          copies
              .of(new Table(new ObjectRef(source, ObjectSummary.of("t", "", Handle.NONE)), SCHEMA))
              .orElseThrow();
      Call call = new Call(clock, Duration.ofHours(1), Progress.UNHEARD);
      CopyManifest empty = copies.sync(copy, call);
      assertThat(empty.records()).isZero();

      clock.advance(Duration.ofMinutes(5));
      CopyManifest same = copies.sync(copy, call);
      assertThat(same.update().at()).isAfter(empty.update().at().plusSeconds(290));
      assertThat(same.asOf(clock.instant(), TestServer.ZONE)).startsWith("as of");
      assertThat(reads).isOne();

      rows.add(new Row(List.of(7L)));
      assertThat(copies.sync(copy, call).records()).isOne();
    }
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return Optional.of(
        new Copying(new Copying.Revision(call -> "r" + rows.size(), () -> "", Set.of()), Set.of()));
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return List.of();
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    return SCHEMA;
  }

  @Override
  public Scan plan(ScanRequest request) {
    return this;
  }

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    reads++;
    return new Page(rows, OptionalLong.empty(), List.of(), List.of());
  }
}
