package io.recordsmcp.tools;

import io.recordsmcp.render.Answer;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import java.util.List;

/** One of the three tools that every client gets. */
public interface Tool {
  /**
   * An answer that is yet to be rendered.
   *
   * @param objects those that were read, for the audit log
   */
  record Reply(Answer answer, List<String> objects) {}

  String name();

  /** Without format and cursor, which every tool takes. */
  List<Parameter> parameters();

  Reply answer(Arguments arguments, ToolContext context);
}
