package io.recordsmcp.testing;

import io.recordsmcp.config.StoreSettings;
import io.recordsmcp.store.Store;
import java.nio.file.Path;
import java.time.Clock;
import java.util.UUID;

/** Stores under {@code target}, so that no test writes to the real cache folder. */
public final class TestStores {
  public static final Path PARENT = Path.of("target", "stores").toAbsolutePath();

  private TestStores() {}

  /** A path that no store has had. */
  public static Path newPath() {
    return PARENT.resolve(UUID.randomUUID().toString());
  }

  public static Store empty() {
    return new Store(new StoreSettings(newPath(), 4_096), Clock.systemUTC());
  }
}
