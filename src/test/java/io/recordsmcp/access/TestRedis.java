package io.recordsmcp.access;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import redis.embedded.RedisServer;

/** A real Redis on loopback that a test can stop and start again on the same port. */
public final class TestRedis implements AutoCloseable {
  public static final String PASSWORD = "invented-password";

  private final int port;
  private final RedisServer server;

  public TestRedis() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    server =
        RedisServer.newRedisServer()
            .bind("127.0.0.1")
            .port(port)
            .setting("save \"\"")
            .setting("requirepass " + PASSWORD)
            .build();
  }

  public String address() {
    return "redis://:" + PASSWORD + "@127.0.0.1:" + port;
  }

  public void start() throws IOException {
    server.start();
  }

  public void stop() throws IOException {
    server.stop();
  }

  @Override
  public void close() throws IOException {
    stop();
  }
}
