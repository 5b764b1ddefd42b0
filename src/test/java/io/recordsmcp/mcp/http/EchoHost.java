package io.recordsmcp.mcp.http;

import io.recordsmcp.access.Authenticator;
import io.recordsmcp.config.Configurations;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.mcp.EchoService;
import io.recordsmcp.service.Readiness;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Hosts an {@link EchoService} on a free port for the length of one test. */
final class EchoHost implements AfterEachCallback {
  static final int STREAMS_PER_CALLER = 2;

  final EchoService service = new EchoService();
  final Metrics metrics = new Metrics();
  private HostedServer server;

  Web start(String yaml) {
    return start(yaml, Map.of());
  }

  Web start(String yaml, Map<String, String> environment) {
    Clock clock = Clock.systemUTC();
    Hosting hosting = Configurations.withTwoSources(yaml).hosting();
    server =
        new HostedServer(
            service.dispatcher(),
            hosting.http().port() == 8080 ? hosting.listeningOn(hosting.http().host(), 0) : hosting,
            new Authenticator(hosting, environment, clock),
            metrics,
            new Readiness(service, clock),
            new HostedServer.Tuning(Duration.ofMillis(50), STREAMS_PER_CALLER));
    return Web.at(server.url());
  }

  HostedServer server() {
    return server;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (server != null) {
      server.stop(Duration.ZERO);
    }
  }
}
