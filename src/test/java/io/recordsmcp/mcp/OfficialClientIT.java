package io.recordsmcp.mcp;

import io.modelcontextprotocol.client.transport.HttpClientSseClientTransport;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.client.transport.customizer.McpSyncHttpClientRequestCustomizer;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.recordsmcp.mcp.http.HostedJar;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;

final class OfficialClientIT {
  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static HostedJar hosted;

  private OfficialClientIT() {}

  @BeforeAll
  static void start() throws IOException {
    feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(ClientSuite.CUSTOMERS).objects());
    hosted =
        new HostedJar(
            sources()
                + """
                tokens:
                  - {name: a, token: sse-1000, calls_per_minute: 1000}
                  - {name: b, token: sse-2, calls_per_minute: 2}
                  - {name: c, token: mcp-1000, calls_per_minute: 1000}
                  - {name: d, token: mcp-2, calls_per_minute: 2}
                """);
  }

  private static String sources() {
    return "sources: {demo: {type: demo}, crm: " + feishu.settings(true) + "}\n";
  }

  private static McpSyncHttpClientRequestCustomizer bearer(String token) {
    return (request, method, url, body, context) ->
        request.setHeader("Authorization", "Bearer " + token);
  }

  @Nested
  final class Stdio extends ClientSuite {
    @Override
    protected McpClientTransport transport(int callsPerMinute) throws IOException {
      String yaml = sources() + "limits: {calls_per_minute: " + callsPerMinute + "}";
      List<String> command = Jar.command("--config", Jar.configuration(yaml));
      return new StdioClientTransport(
          ServerParameters.builder(command.get(0)).args(command.subList(1, command.size())).build(),
          Dispatcher.JSON);
    }
  }

  @Nested
  final class Sse extends ClientSuite {
    @Override
    @SuppressWarnings({"deprecation", "removal"}) // The clients that we serve still use it.
    protected McpClientTransport transport(int callsPerMinute)
        throws IOException, InterruptedException {
      return HttpClientSseClientTransport.builder(hosted.web().url())
          .httpRequestCustomizer(bearer("sse-" + callsPerMinute))
          .build();
    }
  }

  @Nested
  final class StreamableHttp extends ClientSuite {
    @Override
    protected McpClientTransport transport(int callsPerMinute)
        throws IOException, InterruptedException {
      return HttpClientStreamableHttpTransport.builder(hosted.web().url())
          .httpRequestCustomizer(bearer("mcp-" + callsPerMinute))
          .build();
    }
  }
}
