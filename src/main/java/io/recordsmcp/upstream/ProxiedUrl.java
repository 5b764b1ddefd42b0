package io.recordsmcp.upstream;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** An address outside any source, such as an issuer's keys, that lies behind the vendors' proxy. */
public final class ProxiedUrl {
  private final URI url;
  private final HttpTransport transport;

  private ProxiedUrl(URI url, URI proxy) {
    this.url = url;
    this.transport = new HttpTransport(Optional.of(proxy));
  }

  /** Empty if the environment names no proxy for it. */
  public static Optional<ProxiedUrl> of(URI url, Map<String, String> environment) {
    return new Proxies(environment).forTarget(url).map(proxy -> new ProxiedUrl(url, proxy));
  }

  /** One try. */
  public JsonNode getJson(Call call) throws IOException {
    try {
      Reply reply = transport.exchange(url, Request.get(""), call.remaining(), call);
      if (!reply.isSuccess()) {
        throw new IOException("HTTP " + reply.status());
      }
      return reply.body();
    } catch (RecordsException e) {
      throw new IOException("no whole reply came through the proxy");
    }
  }
}
