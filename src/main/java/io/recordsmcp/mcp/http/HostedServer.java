package io.recordsmcp.mcp.http;

import io.netty.util.NetUtil;
import io.recordsmcp.access.Authenticator;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.config.HttpSettings;
import io.recordsmcp.mcp.Dispatcher;
import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.service.Readiness;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import org.springframework.core.codec.ByteArrayDecoder;
import org.springframework.core.codec.CharSequenceEncoder;
import org.springframework.core.codec.StringDecoder;
import org.springframework.http.codec.CodecConfigurer.CustomCodecs;
import org.springframework.http.codec.ServerSentEventHttpMessageWriter;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.reactive.function.server.HandlerStrategies;
import org.springframework.web.reactive.function.server.RouterFunctions;
import reactor.core.publisher.Mono;
import reactor.netty.ChannelBindException;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/** The listening HTTP server. */
public final class HostedServer {
  /** Fixed in the product. Tests make them small. */
  record Tuning(Duration heartbeat, int streamsPerCaller) {
    static final Tuning USUAL = new Tuning(Duration.ofSeconds(15), 256);
  }

  private static final Duration LONGEST_UPLOAD = Duration.ofSeconds(30);

  /** Longer than load balancers keep an idle connection, so that they close first. */
  private static final Duration LONGEST_IDLE = Duration.ofMinutes(11);

  private final InFlightRequests inFlight = new InFlightRequests();
  private final InetAddress address;
  private final SseEndpoint sse;
  private final Routes routes;
  private final DisposableServer server;

  /** Throws a ConfigurationException if it cannot, or must not, listen where it is told to. */
  public static HostedServer start(
      Dispatcher dispatcher,
      Hosting hosting,
      Authenticator authenticator,
      Metrics metrics,
      Readiness readiness) {
    return new HostedServer(dispatcher, hosting, authenticator, metrics, readiness, Tuning.USUAL);
  }

  HostedServer(
      Dispatcher dispatcher,
      Hosting hosting,
      Authenticator authenticator,
      Metrics metrics,
      Readiness readiness,
      Tuning tuning) {
    HttpSettings http = hosting.http();
    EventStreams events = new EventStreams(tuning.heartbeat());
    address = permittedAddress(hosting);
    sse = new SseEndpoint(dispatcher, events, http.pathPrefix(), tuning.streamsPerCaller());
    routes =
        new Routes(
            new OriginGuard(http, address.isLoopbackAddress()),
            new BearerGuard(hosting, authenticator),
            new StreamableEndpoint(dispatcher, events),
            sse,
            metrics,
            readiness);
    metrics.watchStreams(sse::openStreams);
    server = listen(new InetSocketAddress(address, http.port()), handler(http.pathPrefix()));
  }

  public String url() {
    return "http://"
        + NetUtil.toSocketAddressString(NetUtil.toAddressString(address), server.port());
  }

  /** Refuses new requests, gives those in flight this long to finish, and closes. */
  public void stop(Duration timeout) {
    routes.refuseNewRequests();
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      sse.finishAll(timeout);
      inFlight.awaitNone(Duration.ofNanos(deadline - System.nanoTime()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    server.disposeNow();
  }

  private static InetAddress permittedAddress(Hosting hosting) {
    String host = hosting.http().host();
    try {
      InetAddress address = InetAddress.getByName(host);
      if (!address.isLoopbackAddress() && !hosting.requiresToken()) {
        throw new ConfigurationException(
            ("Will not listen on %s: with no tokens and no oauth configured, anyone who can reach"
                 + " it could read your records. Add a token (`records-mcp token NAME`), or listen"
                 + " on loopback (127.0.0.1).")
                .formatted(host));
      }
      return address;
    } catch (UnknownHostException e) {
      throw new ConfigurationException("Cannot listen on " + host + ": no such host.");
    }
  }

  private static DisposableServer listen(InetSocketAddress address, HttpHandler handler) {
    try {
      return HttpServer.create()
          .bindAddress(() -> address)
          .requestTimeout(LONGEST_UPLOAD)
          .idleTimeout(LONGEST_IDLE)
          // A JWT that lists many groups outgrows Netty's 8 KB.
          .httpRequestDecoder(decoder -> decoder.maxHeaderSize(32 << 10))
          .handle(new ReactorHttpHandlerAdapter(handler))
          .bindNow();
    } catch (ChannelBindException e) {
      throw new ConfigurationException(
          "Cannot listen on %s: the port is in use or not permitted, or the address is not this machine's. Choose another with --port or --host."
              .formatted(NetUtil.toSocketAddressString(address)));
    }
  }

  /** Serves each route with and without the prefix, since only some proxies strip it. */
  private HttpHandler handler(String prefix) {
    HandlerStrategies strategies =
        HandlerStrategies.empty()
            .codecs(codecs -> registerText(codecs.customCodecs()))
            .webFilter(inFlight)
            .build();
    HttpHandler handler = RouterFunctions.toHttpHandler(request -> Mono.just(routes), strategies);
    return (request, response) ->
        handler.handle(within(prefix, withoutClosingSlash(request)), response);
  }

  private static ServerHttpRequest withoutClosingSlash(ServerHttpRequest request) {
    String path = request.getPath().value();
    return path.length() > 1 && path.endsWith("/")
        ? request.mutate().path(path.substring(0, path.length() - 1)).build()
        : request;
  }

  private static ServerHttpRequest within(String prefix, ServerHttpRequest request) {
    return !prefix.isEmpty() && request.getPath().value().startsWith(prefix + "/")
        ? request.mutate().contextPath(prefix).build()
        : request;
  }

  /** Only text is read and written, so no object, such as an exception, can end up in a reply. */
  private static void registerText(CustomCodecs codecs) {
    ByteArrayDecoder bodies = new ByteArrayDecoder();
    bodies.setMaxInMemorySize(IncomingMessage.MAX_BYTES);
    StringDecoder checkedBodies = StringDecoder.allMimeTypes();
    checkedBodies.setMaxInMemorySize(-1);
    codecs.register(bodies);
    codecs.register(checkedBodies);
    codecs.register(new ServerSentEventHttpMessageWriter());
    codecs.register(CharSequenceEncoder.allMimeTypes());
  }
}
