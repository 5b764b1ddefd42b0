package io.recordsmcp.access;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.recordsmcp.call.Workers;
import io.recordsmcp.config.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Buckets in Redis, and in this process while Redis is down. No call fails for Redis's sake, and
 * only the calls that meet the failure wait for it: reconnecting goes on in the background.
 */
final class FailoverBucketStore implements BucketStore {
  private static final Logger LOG = LoggerFactory.getLogger(FailoverBucketStore.class);
  private static final Duration REDIAL_AFTER = Duration.ofMillis(500);
  private static final String PROBE = "reconnections";

  private final Secret address;
  private final Clock clock;
  private final BucketStore fallback;
  private RedisBucketStore.@Nullable Connector connector;
  private volatile @Nullable RedisBucketStore link;
  private volatile String lastFailure = "not connected yet";
  private boolean closed;

  FailoverBucketStore(Secret address, Clock clock) {
    this.address = address;
    this.clock = clock;
    this.fallback = new LocalBucketStore(clock);
  }

  @Override
  public <T> T use(String name, Bandwidth limit, Function<Bucket, T> action) {
    return onRedisOrLocally(buckets -> buckets.use(name, limit, action));
  }

  @Override
  public long nextTicket(String name) {
    return onRedisOrLocally(buckets -> buckets.nextTicket(name));
  }

  @Override
  public void connect() {
    nextTicket(PROBE);
  }

  @Override
  public Optional<String> outage() {
    RedisBucketStore redis = link;
    if (redis == null) {
      return Optional.of(lastFailure);
    }
    if (redis.isOpen()) {
      return Optional.empty();
    }
    // No call has met the failure yet, so nothing would reconnect.
    Workers.execute(this::connect);
    return Optional.of("the connection was closed");
  }

  @Override
  public synchronized void close() {
    closed = true;
    link = null;
    if (connector != null) {
      connector.close();
    }
  }

  private <T> T onRedisOrLocally(Function<BucketStore, T> action) {
    RedisBucketStore redis = link();
    if (redis != null) {
      try {
        return action.apply(redis);
      } catch (RuntimeException failure) {
        drop(redis, failure);
      }
    }
    return action.apply(fallback);
  }

  /** The first use connects, so that a stdio start does not pay for it. */
  private synchronized @Nullable RedisBucketStore link() {
    if (connector == null && !closed) {
      connector = new RedisBucketStore.Connector();
      try {
        link = connector.connect(address, clock);
      } catch (RuntimeException failure) {
        fallBack(connector, failure);
      }
    }
    return link;
  }

  private void drop(RedisBucketStore failed, RuntimeException failure) {
    synchronized (this) {
      if (!failed.equals(link) || connector == null) {
        return;
      }
      link = null;
      fallBack(connector, failure);
    }
    failed.close();
  }

  private void fallBack(RedisBucketStore.Connector from, Throwable failure) {
    lastFailure = Failures.rootCause(failure);
    LOG.warn(
        "Redis is unavailable ({}). Until it is back, each instance applies the rate limits alone.",
        lastFailure);
    reconnectLater(from);
  }

  private synchronized void reconnectLater(RedisBucketStore.Connector from) {
    if (!closed) {
      CompletableFuture.delayedExecutor(REDIAL_AFTER.toMillis(), MILLISECONDS)
          .execute(() -> reconnect(from));
    }
  }

  private void reconnect(RedisBucketStore.Connector from) {
    try {
      RedisBucketStore fresh = from.connect(address, clock);
      if (takesWrites(fresh)) {
        resume(fresh);
        return;
      }
      fresh.close();
    } catch (RuntimeException stillDown) {
      LOG.debug("Redis is still unavailable ({})", Failures.rootCause(stillDown));
    }
    reconnectLater(from);
  }

  /** A Redis that is full, or has become a replica, takes connections all the same. */
  private static boolean takesWrites(RedisBucketStore fresh) {
    try {
      return fresh.nextTicket(PROBE) > 0;
    } catch (RuntimeException refused) {
      return false;
    }
  }

  private synchronized void resume(RedisBucketStore fresh) {
    if (!closed) {
      link = fresh;
      LOG.info("Redis is back. The rate limits are shared again.");
    }
  }
}
