package io.recordsmcp.spi;

import io.recordsmcp.call.Call;
import java.util.List;
import java.util.Optional;

/**
 * A source of nothing but {@link View}s. It has no record, rendering or member of its own to give.
 */
public record ViewSource(List<ObjectSummary> views) implements Source {
  public ViewSource {
    views = List.copyOf(views);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return views;
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    throw new UnsupportedOperationException("The engine describes views");
  }

  @Override
  public Scan plan(ScanRequest request) {
    throw new UnsupportedOperationException("The engine reads views");
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public Optional<Copying> copying(ObjectSchema object) {
    return Optional.empty();
  }
}
