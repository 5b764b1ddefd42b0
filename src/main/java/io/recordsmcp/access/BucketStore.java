package io.recordsmcp.access;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.recordsmcp.config.Secret;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Function;

/** Where the state of the rate limits is kept: in this process, or in Redis for several. */
public interface BucketStore extends AutoCloseable {
  static BucketStore open(Optional<Secret> redis, Clock clock) {
    return redis.isPresent()
        ? new FailoverBucketStore(redis.get(), clock)
        : new LocalBucketStore(clock);
  }

  /**
   * Does one thing with the named bucket, which starts full. The name must change when the limit
   * does, because a bucket that exists keeps its own.
   */
  <T> T use(String name, Bandwidth limit, Function<Bucket, T> action);

  /** The next of the numbers that are counted under this name. */
  long nextTicket(String name);

  /** Connects now, if there is anything to connect to, and tries a write. */
  default void connect() {}

  /** Why the limits are not shared at this moment, although they should be. It never blocks. */
  default Optional<String> outage() {
    return Optional.empty();
  }

  @Override
  default void close() {}
}
