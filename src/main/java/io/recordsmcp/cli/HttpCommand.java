package io.recordsmcp.cli;

import io.recordsmcp.access.Authenticator;
import io.recordsmcp.audit.AuditLog;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.config.HttpSettings;
import io.recordsmcp.mcp.http.HostedServer;
import io.recordsmcp.mcp.http.Metrics;
import io.recordsmcp.service.Readiness;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Serves MCP over HTTP until the process is told to end. */
final class HttpCommand {
  private HttpCommand() {}

  static int run(CommandLine line, Terminal terminal) {
    line.allowOnly(0, List.of("host", "port"));
    Optional<Integer> port = line.flag("port").map(HttpCommand::port);
    Metrics metrics = new Metrics();
    CompletableFuture<Boolean> closed = new CompletableFuture<>();
    try (Application application =
            new Application(line, terminal, metrics::vendorAsked, metrics::cacheAsked);
        AuditLog audit = new AuditLog(terminal.err())) {
      Hosting configured = application.configuration().hosting();
      Hosting hosting =
          configured.listeningOn(
              line.flag("host").orElse(configured.http().host()),
              port.orElse(configured.http().port()));

      HostedServer server =
          HostedServer.start(
              application.dispatcher(audit.andThen(metrics::callEnded)),
              hosting,
              new Authenticator(hosting, terminal.environment(), application.clock()),
              metrics,
              new Readiness(application.service(), application.clock()));
      hosting.redis().ifPresent(address -> metrics.watchRedis(application.buckets()));
      CompletableFuture<Boolean> toldToEnd = holdExitUntil(closed);
      application.warmUp();
      application.keepCopies();
      application.buckets().connect();
      announce(server, hosting, terminal);
      toldToEnd.join();
      server.stop(application.configuration().limits().callTime().plusSeconds(1));
      return Main.SUCCESS;
    } finally {
      closed.complete(true);
    }
  }

  /** The result completes at SIGTERM or Ctrl-C. */
  private static CompletableFuture<Boolean> holdExitUntil(CompletableFuture<Boolean> closed) {
    CompletableFuture<Boolean> toldToEnd = new CompletableFuture<>();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  toldToEnd.complete(true);
                  closed.join();
                }));
    return toldToEnd;
  }

  private static void announce(HostedServer server, Hosting hosting, Terminal terminal) {
    terminal.err().println("Serving MCP at %1$s/mcp and %1$s/sse".formatted(server.url()));
    if (!hosting.requiresToken() && hosting.http().publicUrl().isPresent()) {
      terminal
          .err()
          .println(
              "Warning: with no tokens and no oauth, whoever reaches public_url can read every"
                  + " source.");
    }
  }

  private static int port(String written) {
    if (!written.matches("\\d{1,5}") || Integer.parseInt(written) > HttpSettings.HIGHEST_PORT) {
      throw new UsageException(
          "--port takes a number from 0 to " + HttpSettings.HIGHEST_PORT + ".");
    }
    return Integer.parseInt(written);
  }
}
