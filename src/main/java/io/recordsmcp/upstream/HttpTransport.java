package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientResponse;
import reactor.netty.resources.ConnectionProvider;
import reactor.netty.transport.ProxyProvider;

/** Sends one request once, with Reactor Netty. It follows no redirect. */
final class HttpTransport {
  static final int MAX_REPLY_BYTES = 32 << 20;

  private static final ConnectionProvider CONNECTIONS =
      ConnectionProvider.builder("vendors")
          .maxConnections(64)
          .pendingAcquireMaxCount(-1)
          .maxIdleTime(Duration.ofSeconds(20))
          .build();

  private record Received(int status, Map<String, String> headers, ByteArrayOutputStream body) {}

  private final HttpClient client;

  HttpTransport(Optional<URI> proxy) {
    HttpClient plain =
        HttpClient.create(CONNECTIONS)
            .compress(true)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 5_000);
    // The system's resolver knows of VPNs and hosts files that Netty's own does not.
    client =
        proxy
            .map(address -> through(address, plain))
            .orElseGet(() -> plain.resolver(DefaultAddressResolverGroup.INSTANCE));
  }

  void warmUp() {
    client.warmup().block();
  }

  /** Throws an IOException when no whole reply arrives. */
  Reply exchange(URI url, Request request, Duration stall, Call call) throws IOException {
    byte[] body = request.body().getBytes(UTF_8);
    CompletableFuture<Received> exchange =
        client
            .responseTimeout(stall)
            .headers(headers -> request.headers().forEach(headers::set))
            .request(HttpMethod.valueOf(request.method()))
            .uri(url)
            .send((ignored, out) -> body.length == 0 ? out : out.sendByteArray(Mono.just(body)))
            .response(HttpTransport::receive)
            .single()
            .onErrorMap(error -> !(error instanceof RecordsException), IOException::new)
            .toFuture();
    try {
      Received received = call.await(exchange);
      // Parsed here, so that a large reply does not hold up the event loop.
      return new Reply(
          received.status(), received.headers(), Json.tryParse(received.body().toByteArray()));
    } catch (CompletionException e) {
      throw new IOException(e);
    } finally {
      exchange.cancel(true);
    }
  }

  private static Mono<Received> receive(HttpClientResponse response, ByteBufFlux content) {
    Map<String, String> headers = new HashMap<>();
    response
        .responseHeaders()
        .forEach(header -> headers.put(Texts.fold(header.getKey()), header.getValue()));
    return content
        .asByteArray()
        .collect(ByteArrayOutputStream::new, HttpTransport::appendWithinLimit)
        .map(body -> new Received(response.status().code(), headers, body));
  }

  private static void appendWithinLimit(ByteArrayOutputStream body, byte[] chunk) {
    if (body.size() + chunk.length > MAX_REPLY_BYTES) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "A vendor's reply is larger than %d MB. Select fewer or smaller fields."
              .formatted(MAX_REPLY_BYTES >> 20));
    }
    body.writeBytes(chunk);
  }

  private static HttpClient through(URI proxy, HttpClient client) {
    return client.proxy(
        spec -> {
          ProxyProvider.Builder builder =
              spec.type(ProxyProvider.Proxy.HTTP)
                  .host(proxy.getHost())
                  .port(proxy.getPort() < 0 ? 80 : proxy.getPort());
          if (proxy.getUserInfo() != null) {
            String[] login = proxy.getUserInfo().split(":", 2);
            builder.username(login[0]).password(user -> login.length > 1 ? login[1] : "");
          }
        });
  }
}
