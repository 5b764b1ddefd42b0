package io.recordsmcp.upstream;

import java.net.URI;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What all vendor connections share. Sources get their {@link Upstream} here. */
public final class UpstreamFactory {
  /** Hears of every request sent, for metrics. The status is 0 when no reply came. */
  @FunctionalInterface
  public interface Listener {
    void sent(String source, int status);
  }

  private final Clock clock;
  private final RateLimiter rateLimiter;
  private final RetryPolicy retryPolicy;
  private final Proxies proxies;
  private final Listener listener;
  private final Set<Optional<URI>> routes = ConcurrentHashMap.newKeySet();
  private final Map<Optional<URI>, HttpTransport> transports = new ConcurrentHashMap<>();

  public UpstreamFactory(
      Clock clock,
      RateLimiter rateLimiter,
      RetryPolicy retryPolicy,
      Map<String, String> environment,
      Listener listener) {
    this.clock = clock;
    this.rateLimiter = rateLimiter;
    this.retryPolicy = retryPolicy;
    this.proxies = new Proxies(environment);
    this.listener = listener;
  }

  /** Opens nothing yet: Netty is loaded at the first request or by {@link #warmUp}. */
  public Upstream connect(Endpoint endpoint, ErrorDecoder errors, Credentials credentials) {
    Optional<URI> proxy = proxies.forTarget(endpoint.baseUrl());
    routes.add(proxy);
    Upstream.Sender sender =
        (request, call) -> {
          rateLimiter.acquire(endpoint.credential(), endpoint.rate(), call);
          int status = 0;
          try {
            URI url = URI.create(endpoint.baseUrl() + request.path());
            Reply reply =
                transport(proxy).exchange(url, request, retryPolicy.stallWithin(call), call);
            status = reply.status();
            return reply;
          } finally {
            listener.sent(endpoint.source(), status);
          }
        };
    return new Upstream(endpoint, errors, credentials, sender, retryPolicy, clock);
  }

  /** Loads the HTTP client if any source needs it. It sends nothing. */
  public void warmUp() {
    routes.forEach(proxy -> transport(proxy).warmUp());
  }

  private HttpTransport transport(Optional<URI> proxy) {
    return transports.computeIfAbsent(proxy, HttpTransport::new);
  }
}
