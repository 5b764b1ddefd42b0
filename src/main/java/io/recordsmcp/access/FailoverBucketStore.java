package io.recordsmcp.access;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.recordsmcp.config.Secret;
import io.recordsmcp.text.Texts;
import java.time.Clock;
import java.time.Duration;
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

  private final Secret address;
  private final Clock clock;
  private final BucketStore fallback;
  private RedisBucketStore.@Nullable Connector connector;
  private @Nullable RedisBucketStore link;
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
    link();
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
    LOG.warn(
        "Redis is unavailable ({}). Until it is back, each instance applies the rate limits alone.",
        describe(failure));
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
      LOG.debug("Redis is still unavailable ({})", describe(stillDown));
    }
    reconnectLater(from);
  }

  /** A Redis that is full, or has become a replica, takes connections all the same. */
  private static boolean takesWrites(RedisBucketStore fresh) {
    try {
      return fresh.nextTicket("reconnections") > 0;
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

  /** The root cause, which names the host or Redis's own complaint, and never the password. */
  private static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null) {
      return describe(cause);
    }
    return failure instanceof IllegalArgumentException || failure.getMessage() == null
        ? failure.getClass().getSimpleName()
        : Texts.oneLine(failure.getMessage(), 200);
  }
}
