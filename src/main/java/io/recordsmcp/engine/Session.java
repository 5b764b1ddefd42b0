package io.recordsmcp.engine;

import io.recordsmcp.call.Call;
import io.recordsmcp.engine.check.CheckedWorkspace;
import io.recordsmcp.engine.syntax.Parser;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.view.BoundView;

/**
 * What a statement shares with the statements of the views that it reads.
 *
 * @param pagesAreKept whether a later call may reuse the pages that this one fetches
 */
record Session(
    Parser parser, CheckedWorkspace workspace, Binder binder, boolean pagesAreKept, Call call) {
  Statement parse(String sql) {
    return parser.parse(sql, workspace);
  }

  /** For reading this view. Counts of records would tell how many it drops. */
  Session hiding(BoundView view) {
    return view.disclosed()
        ? this
        : new Session(parser, workspace, binder, pagesAreKept, call.withoutProgress());
  }
}
