package io.recordsmcp.tools;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.MetadataCache;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.engine.Engine;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.render.Format;
import io.recordsmcp.render.Renderer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One call. Only its {@link #catalog} tells which of the sources its caller may use. */
public record ToolContext(
    List<NamedSource> sources,
    Caller caller,
    MetadataCache metadata,
    Engine engine,
    Format format,
    Renderer renderer,
    Instant now,
    Call call) {
  public Catalog catalog(boolean fresh) {
    return new Catalog(sources, caller::mayRead, metadata, engine::describeView, fresh, call);
  }

  /** More rows than this cannot be shown. */
  public int mostRows() {
    return renderer.mostRows();
  }

  /**
   * For asking several sources: one that stalls runs out of time while the others can still be
   * shown.
   */
  public ToolContext withTimeToSpare() {
    return within(call.child(call.timeToAnswer()));
  }

  /** For a part of the call. */
  public ToolContext within(Call part) {
    return new ToolContext(sources, caller, metadata, engine, format, renderer, now, part);
  }

  /** What a reader must know of a statement's rows, however exact they are. */
  public List<String> remarks(QueryResult result, Catalog catalog) {
    List<String> remarks = new ArrayList<>(result.remarks().omissions());
    remarks.addAll(result.remarks().copies());
    remarks.addAll(catalog.outages());
    ageRemark(result.remarks().fetchedAt())
        .ifPresent(age -> remarks.add(age + "; fresh=true refetches."));
    return remarks;
  }

  public Optional<String> ageRemark(Optional<Instant> fetchedAt) {
    return fetchedAt.map(
        time ->
            "Rows cached %d s ago".formatted(Math.max(0, Duration.between(time, now).toSeconds())));
  }
}
