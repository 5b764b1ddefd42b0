package io.recordsmcp.catalog;

import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.View;
import io.recordsmcp.text.SqlText;
import java.util.stream.Stream;

/** An object that exists, but may not have been described yet. */
public record ObjectRef(NamedSource source, ObjectSummary summary) {
  public String name() {
    return source.name() + "." + summary.name();
  }

  Stream<ObjectRef> companions() {
    return source.source().companions(summary).stream().map(other -> new ObjectRef(source, other));
  }

  public boolean isView() {
    return summary.handle() instanceof View;
  }

  /** The configuration's note on it, or empty. */
  public String note() {
    return source.notes().find(Notes.keys(this, ""));
  }

  /** The name as it must be written in a statement. */
  public String sqlName() {
    return SqlText.name(source.name()) + "." + SqlText.name(summary.name());
  }
}
