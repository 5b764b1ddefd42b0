package io.recordsmcp.engine.read;

import io.recordsmcp.spi.Page;
import java.time.Instant;

/**
 * A page and when the vendor gave it, or last confirmed it.
 *
 * @param reused whether it was fetched for an earlier call
 */
public record FetchedPage(Page page, Instant at, boolean reused) {
  FetchedPage confirmedAt(Instant time) {
    return new FetchedPage(page, time, reused);
  }

  FetchedPage asReused() {
    return new FetchedPage(page, at, true);
  }
}
