package io.recordsmcp.cli;

import io.recordsmcp.audit.AuditLog;
import io.recordsmcp.mcp.stdio.StdioServer;
import java.util.List;

final class StdioCommand {
  private StdioCommand() {}

  static int run(CommandLine line, Terminal terminal) {
    line.allowOnly(0, List.of());
    new Thread(StdioServer::preload, "preload").start();
    try (Application application = new Application(line, terminal);
        AuditLog audit = new AuditLog(terminal.err())) {
      application.warmUp();
      application.keepCopies();
      new StdioServer(
              application.dispatcher(audit), application.configuration().limits().callTime())
          .serve(terminal.in(), terminal.out());
      return Main.SUCCESS;
    }
  }
}
