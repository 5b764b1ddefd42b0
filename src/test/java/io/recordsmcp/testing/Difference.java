package io.recordsmcp.testing;

import io.recordsmcp.testing.FakeVendor.Mischief;
import io.recordsmcp.testing.FakeVendor.Received;
import io.recordsmcp.text.Json;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * One way in which a fake gets something wrong.
 *
 * @param concerns the requests that it changes the answer to
 * @param diagnosis a pattern for what doctor says of it
 * @param settings changes the source's settings
 */
public record Difference(
    String name,
    Predicate<Received> concerns,
    Mischief effect,
    String diagnosis,
    UnaryOperator<String> settings) {
  public Difference {
    if (Pattern.compile(diagnosis).matcher("").find()) {
      throw new IllegalArgumentException(name + ": the diagnosis would accept a silent doctor");
    }
  }

  /** What a vendor may do with a part of a request. */
  public enum Way {
    REFUSED,
    REFUSED_WITH_500,
    IGNORED,
    MATCHES_NOTHING
  }

  /** Takes a part out of a body, or makes it match nothing. Tells whether it was there. */
  @FunctionalInterface
  public interface Rewrite {
    boolean apply(ObjectNode body, boolean matchNothing);
  }

  public static Difference of(
      String name, Predicate<Received> concerns, Mischief effect, String diagnosis) {
    return new Difference(name, concerns, effect, diagnosis, UnaryOperator.identity());
  }

  /** The requests whose paths end like this pattern. */
  public static Predicate<Received> to(String ending) {
    return request -> request.path().matches(".*" + ending);
  }

  /** The proper reply, with its JSON changed. */
  public static Difference ofReply(
      String name, Predicate<Received> concerns, Consumer<ObjectNode> edit, String diagnosis) {
    return of(name, concerns, (request, proper) -> FakeVendor.edited(proper, edit), diagnosis);
  }

  /** For some part of a request. */
  public static Difference ofPart(
      String part, Way way, FakeVendor vendor, Rewrite rewrite, String diagnosis) {
    return of(
        part + " " + way,
        request -> request.body() instanceof ObjectNode body && rewrite.apply(body, false),
        (request, proper) -> {
          ObjectNode body = (ObjectNode) request.body();
          rewrite.apply(body, way == Way.MATCHES_NOTHING);
          return switch (way) {
            case REFUSED -> vendor.refusal();
            case REFUSED_WITH_500 ->
                FakeVendor.json(500, Json.object().put("message", "internal error"));
            case IGNORED, MATCHES_NOTHING -> vendor.replyTo(request, body);
          };
        },
        diagnosis);
  }

  public static Stream<Difference> ofCondition(
      String part, FakeVendor vendor, Rewrite rewrite, String diagnosis) {
    return Stream.of(Way.REFUSED, Way.IGNORED, Way.MATCHES_NOTHING)
        .map(way -> ofPart(part, way, vendor, rewrite, diagnosis));
  }

  public static Stream<Difference> ofOrder(
      String part, FakeVendor vendor, Predicate<ObjectNode> remove, String diagnosis) {
    return Stream.of(Way.REFUSED, Way.REFUSED_WITH_500, Way.IGNORED)
        .map(way -> ofPart(part, way, vendor, (body, unused) -> remove.test(body), diagnosis));
  }

  /** Both at once. The other one changes this one's reply. */
  public Difference and(Difference other) {
    return new Difference(
        name + ", " + other.name,
        concerns.or(other.concerns),
        (request, proper) ->
            other.mischief().apply(request, () -> mischief().apply(request, proper)),
        diagnosis,
        settings);
  }

  public Difference withSettings(UnaryOperator<String> change) {
    return new Difference(name, concerns, effect, diagnosis, change);
  }

  public Mischief mischief() {
    return (request, proper) ->
        concerns.test(request) ? effect.apply(request, proper) : proper.get();
  }
}
