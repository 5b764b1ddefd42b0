package io.recordsmcp.testing;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Method;
import java.util.Arrays;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/**
 * Adds to each failure the command that repeats it, with the seed and the sizes of this run. JUnit
 * finds it in {@code META-INF/services}.
 */
public final class RepeatHint
    implements TestExecutionExceptionHandler,
        LifecycleMethodExecutionExceptionHandler,
        InvocationInterceptor {

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withHint(failure, context);
  }

  @Override
  public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withHint(failure, context);
  }

  @Override
  public void interceptDynamicTest(
      Invocation<Void> invocation, DynamicTestInvocationContext test, ExtensionContext context)
      throws Throwable {
    try {
      invocation.proceed();
    } catch (Exception | AssertionError failure) {
      throw withHint(failure, context.getParent().orElseThrow());
    }
  }

  private static Throwable withHint(Throwable failure, ExtensionContext context) {
    String name = context.getRequiredTestClass().getName();
    String test = name + context.getTestMethod().map(Method::getName).map("#"::concat).orElse("");
    String command =
        name.endsWith("IT")
            ? "mvn verify -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dit.test='%s'"
            : "mvn -Dquick test -Dtest='%s'";
    failure.addSuppressed(
        new Hint(
            "Repeat with: "
                + command.formatted(test)
                + options(
                    "seed", "statements", "calls", "differences", "rounds", "kills", "layouts")));
    return failure;
  }

  private static String options(String... properties) {
    return Arrays.stream(properties)
        .filter(property -> System.getProperty(property) != null)
        .map(property -> " -D" + property + "=" + System.getProperty(property))
        .collect(joining());
  }

  private static final class Hint extends RuntimeException {
    Hint(String text) {
      super(text, null, false, false);
    }
  }
}
