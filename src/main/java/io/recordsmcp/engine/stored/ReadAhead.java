package io.recordsmcp.engine.stored;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A scan's pages in order. The next one is read while the caller works on the last. */
final class ReadAhead {
  private final Scan scan;
  private final Call call;
  private final List<String> positions;
  private Optional<CompletableFuture<Page>> reading;

  ReadAhead(Scan scan, Call call) {
    this.scan = scan;
    this.call = call;
    this.positions = new ArrayList<>(scan.starts());
    this.reading = startNext();
  }

  boolean hasNext() {
    return reading.isPresent();
  }

  Page next() {
    Page page = call.await(reading.orElseThrow());
    positions.addAll(0, page.next());
    reading = startNext();
    return page;
  }

  private Optional<CompletableFuture<Page>> startNext() {
    if (positions.isEmpty()) {
      return Optional.empty();
    }
    String position = positions.remove(0);
    return Optional.of(Workers.start(() -> scan.read(position, call)));
  }
}
