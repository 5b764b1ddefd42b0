package io.recordsmcp.engine.copy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.engine.duckdb.Database;
import io.recordsmcp.kit.paging.ScanReader;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.store.Store;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.IntSupplier;

/** What reading and updating copies work with. */
record CopyContext(Store store, Database database, CopyThrottle throttle, Clock clock) {
  /** Held while a copy's manifest or file is replaced. */
  static final String WRITE_LOCK = "write";

  private static final Duration REQUEST_TIME = Duration.ofMinutes(2);

  /** A job has no deadline, but each of its requests needs one. */
  Call request(Call job) {
    job.checkActive();
    return new Call(clock, REQUEST_TIME, Progress.UNHEARD);
  }

  /** Reads a scan within the share of the vendor's rate that copying gets. */
  ScanReader reader(Copy copy, Scan scan, List<String> positions, IntSupplier pageSize, Call job) {
    return new ScanReader(
        copy.table().name(),
        scan,
        positions,
        position -> {
          throttle.await(scan, pageSize.getAsInt(), job);
          return scan.read(position, request(job));
        },
        ScanReader.Mode.ANY_ORDER,
        job);
  }

  /** Replaces the manifest, and deletes the file that it no longer names. */
  void publish(Copy copy, CopyManifest manifest) throws IOException {
    copy.folder().commit(CopyManifest.FILE, manifest, manifest.file());
    copy.folder().keepOnly(List.of(manifest.file()));
  }
}
