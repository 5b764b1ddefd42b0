package io.recordsmcp.tools;

import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.MetadataCache;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.engine.Engine;
import io.recordsmcp.render.Format;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * One call, with what its caller may use.
 *
 * @param mostRows more rows than this cannot be shown
 */
public record ToolContext(
    List<NamedSource> sources,
    MetadataCache metadata,
    Engine engine,
    Format format,
    int mostRows,
    Instant now,
    Call call) {
  public Catalog catalog(boolean fresh) {
    return new Catalog(sources, metadata, fresh, call);
  }

  /**
   * For asking several sources: one that stalls runs out of time while the others can still be
   * shown.
   */
  public ToolContext withTimeToSpare() {
    return new ToolContext(
        sources,
        metadata,
        engine,
        format,
        mostRows,
        now,
        call.child(call.timeLimit().dividedBy(10)));
  }

  public Optional<String> ageRemark(Optional<Instant> fetchedAt) {
    return fetchedAt.map(
        time ->
            "Rows cached %d s ago".formatted(Math.max(0, Duration.between(time, now).toSeconds())));
  }
}
