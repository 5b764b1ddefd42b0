package io.recordsmcp.engine.read;

import io.recordsmcp.engine.stored.StoredTable;
import java.util.List;

/** Where a table's rows come from. */
public sealed interface AccessPath {
  /** A view's own statement gives them. */
  record View() implements AccessPath {}

  /** They are read where they lie: a converted file, or a copy that was brought up to date. */
  record Stored(StoredTable table) implements AccessPath {}

  /** An earlier scan has fetched them all. */
  record Cached(List<FetchedPage> pages) implements AccessPath {}

  /** The object is large or its vendor is down, and it has a copy. */
  record Copy() implements AccessPath {}

  /** The source is scanned. */
  record Source() implements AccessPath {}
}
