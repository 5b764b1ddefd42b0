package io.recordsmcp.testing;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static io.recordsmcp.testing.TestServer.NO_ROW_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.service.RecordsService;
import io.recordsmcp.testing.Statements.Generated;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.RetryPolicy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import tools.jackson.databind.JsonNode;

/** A server whose vendors fail one request in five, in every way that they can. */
public final class Chaos implements AutoCloseable {
  private static final Duration STALL = Duration.ofMillis(500);

  private final TestServer server;
  private final Reference reference;

  public Chaos(String sources, List<FakeVendor> vendors, Reference reference) {
    RetryPolicy retryPolicy = new RetryPolicy(5, Duration.ofMillis(1), STALL, Duration.ZERO);
    this.server =
        new TestServer(
            sources + NO_ROW_CACHE + "limits: {answer_tokens: 200000}", retryPolicy, Map.of());
    this.reference = reference;
    Random random = new Random(Seeds.of(7));
    for (FakeVendor vendor : vendors) {
      List<FakeVendor.Mischief> faults = vendor.faults();
      vendor.misbehave(
          (request, proper) -> {
            int roll = random.nextInt(1_000);
            if (roll == 0) {
              return proper.get().withFixedDelay((int) STALL.toMillis() * 2);
            }
            return roll < 200
                ? faults.get(roll % faults.size()).apply(request, proper)
                : proper.get();
          });
    }
  }

  /** Fails on a wrong answer. Returns whether there was a complete one. */
  public boolean answersExactlyOrAdmitsIt(Generated generated) {
    boolean limited = generated.sql().matches(".* LIMIT \\d+( OFFSET \\d+)?");
    Generated onePage =
        limited ? generated : new Generated(generated.sql() + " LIMIT 50000", generated.ordered());
    Optional<JsonNode> answer = completeAnswer("query", "sql", onePage.sql(), "format", "json");
    answer.ifPresent(complete -> reference.assertSame(onePage, Reference.rowsOf(complete)));
    return answer.isPresent();
  }

  /**
   * Empty for a JSON answer that says it is not complete, and for an error, which must be a clear
   * one.
   */
  public Optional<JsonNode> completeAnswer(String tool, Object... arguments) {
    RecordsService.Result result = server.call(tool, arguments);
    if (result.error().isPresent()) {
      assertThat(result.error().get())
          .as(result.text())
          .isIn(SOURCE_UNAVAILABLE, SOURCE_REFUSED, DATA_CHANGED, RATE_LIMITED);
      assertThat(result.text()).doesNotContain("The server failed", "Exception");
    }
    return Optional.of(Json.tryParse(result.text()))
        .filter(answer -> Json.text(answer.path("status")).equals("complete"));
  }

  @Override
  public void close() {
    server.close();
  }
}
