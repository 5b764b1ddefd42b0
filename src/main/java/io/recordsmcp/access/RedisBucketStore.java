package io.recordsmcp.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.distributed.ExpirationAfterWriteStrategy;
import io.github.bucket4j.distributed.proxy.ProxyManager;
import io.github.bucket4j.redis.lettuce.Bucket4jLettuce;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.recordsmcp.config.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Buckets on one connection to Redis. Every method throws once that connection has failed. */
final class RedisBucketStore implements BucketStore {
  private static final Duration TIMEOUT = Duration.ofSeconds(1);

  /** Makes links. The client's threads are shared by all of them. */
  static final class Connector {
    private final RedisClient client = RedisClient.create();

    Connector() {
      client.setOptions(
          ClientOptions.builder()
              .autoReconnect(false)
              .socketOptions(SocketOptions.builder().connectTimeout(TIMEOUT).build())
              .build());
    }

    RedisBucketStore connect(Secret address, Clock clock) {
      RedisURI url = RedisURI.create(address.reveal());
      // The first handshake also loads the client, which takes a while on a busy machine.
      url.setTimeout(TIMEOUT.multipliedBy(3));
      return new RedisBucketStore(client.connect(ByteArrayCodec.INSTANCE, url), clock);
    }

    void close() {
      client.shutdown(Duration.ZERO, TIMEOUT);
    }
  }

  private final StatefulRedisConnection<byte[], byte[]> connection;
  private final ProxyManager<byte[]> buckets;

  /**
   * Bucket4j reads a bucket and writes it back if nobody else has. A burst of calls would make each
   * other retry until they timed out, so this process's calls take turns at each bucket.
   */
  private final List<Object> locks = Stream.generate(Object::new).limit(64).toList();

  private RedisBucketStore(StatefulRedisConnection<byte[], byte[]> connection, Clock clock) {
    connection.setTimeout(TIMEOUT);
    this.connection = connection;
    this.buckets =
        Bucket4jLettuce.casBasedBuilder(connection)
            .clientClock(new LocalBucketStore.ClockTimeMeter(clock))
            .requestTimeout(TIMEOUT)
            .expirationAfterWrite(
                ExpirationAfterWriteStrategy.fixedTimeToLive(LocalBucketStore.FORGET_AFTER))
            .build();
  }

  @Override
  public <T> T use(String name, Bandwidth limit, Function<Bucket, T> action) {
    synchronized (locks.get(Math.floorMod(name.hashCode(), locks.size()))) {
      return action.apply(
          buckets.getProxy(key(name), () -> BucketConfiguration.builder().addLimit(limit).build()));
    }
  }

  @Override
  public long nextTicket(String name) {
    return connection.sync().incr(key(name));
  }

  boolean isOpen() {
    return connection.isOpen();
  }

  @Override
  public void close() {
    connection.close();
  }

  private static byte[] key(String name) {
    return ("records-mcp:" + name).getBytes(UTF_8);
  }
}
