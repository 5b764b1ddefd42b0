package io.recordsmcp.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.access.BucketStore;
import io.recordsmcp.access.TestRedis;
import io.recordsmcp.config.Configurations;
import io.recordsmcp.config.Hosting;
import io.recordsmcp.mcp.http.FakeIssuer;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

final class HostingCheckTest {
  @Test
  void failsForAKeyServerOrARedisThatIsDown() throws Exception {
    try (FakeIssuer issuer = new FakeIssuer();
        TestRedis redis = new TestRedis()) {
      String yaml = issuer.yaml() + "redis: '" + redis.address() + "'";
      redis.start();
      assertThat(check(yaml))
          .extracting(Finding::severity)
          .containsExactly(Finding.Severity.OK, Finding.Severity.OK);

      issuer.goDown();
      redis.stop();

      assertThat(check(yaml))
          .extracting(Finding::severity)
          .containsExactly(Finding.Severity.FAIL, Finding.Severity.FAIL);
      assertThat(check(yaml).toString())
          .contains("oauth.jwks_url", "503", "redis: unavailable")
          .doesNotContain(TestRedis.PASSWORD);
    }
  }

  private static List<Finding> check(String yaml) {
    Hosting hosting = Configurations.withTwoSources(yaml).hosting();
    try (BucketStore buckets = BucketStore.open(hosting.redis(), Clock.systemUTC())) {
      return HostingCheck.run(hosting, buckets, Map.of(), Clock.systemUTC());
    }
  }
}
