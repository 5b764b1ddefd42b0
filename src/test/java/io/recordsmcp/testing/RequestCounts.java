package io.recordsmcp.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Writes how many requests for data each test class sent to the fakes into {@code target/requests},
 * so that two builds can be compared. JUnit finds it in {@code META-INF/services}.
 */
public final class RequestCounts implements AfterAllCallback {
  private static final AtomicLong REQUESTS = new AtomicLong();

  static void add() {
    REQUESTS.incrementAndGet();
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    long requests = REQUESTS.getAndSet(0);
    if (requests > 0) {
      Path folder = Files.createDirectories(Path.of("target", "requests"));
      Files.writeString(folder.resolve(context.getRequiredTestClass().getName()), requests + "\n");
    }
  }
}
