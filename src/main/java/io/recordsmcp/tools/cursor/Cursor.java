package io.recordsmcp.tools.cursor;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.engine.read.ResumePoint;
import io.recordsmcp.text.Digests;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * All that a next page needs, as short text, so that any instance can go on at any time. It is not
 * secret or signed: a forged one reaches only what its caller could ask for outright.
 *
 * @param question a fingerprint of the arguments that decide the rows
 * @param now the clock of the first page
 * @param positions by a fingerprint of the object for a search; otherwise one, under {@link #ONLY}
 */
public record Cursor(int question, Instant now, Map<Integer, ResultPosition> positions) {
  public static final int ONLY = 0;

  private static final int VERSION = 1;
  private static final int CHECK_BYTES = 3;

  /** The caller's cursor, or the start if there is none. */
  public static Cursor of(Arguments arguments, List<Object> question, Instant now) {
    int fingerprint =
        Digests.fingerprint(question.toString().replaceAll("[\\s;]+", " ").replace(" ]", "]"));
    Cursor cursor =
        arguments
            .text(Parameter.CURSOR)
            .map(Cursor::decode)
            .orElse(new Cursor(fingerprint, now.truncatedTo(ChronoUnit.MILLIS), Map.of()));
    if (cursor.question() != fingerprint) {
      throw new RecordsException(
          INVALID_REQUEST,
          "This cursor belongs to a call with other arguments. Repeat that call unchanged, or leave"
              + " the cursor out.");
    }
    return cursor;
  }

  public ResultPosition position(int key) {
    return positions.getOrDefault(key, ResultPosition.START);
  }

  public Cursor with(int key, ResultPosition position) {
    Map<Integer, ResultPosition> moved = new TreeMap<>(positions);
    moved.put(key, position);
    moved.values().removeIf(ResultPosition.START::equals);
    return new Cursor(question, now, moved);
  }

  public String encode() {
    VarintWriter out = new VarintWriter();
    out.number(VERSION).bits(question).number(now.toEpochMilli()).number(positions.size());
    positions.forEach((key, position) -> write(out.bits(key), position));
    byte[] body = out.toBytes();
    byte[] checked =
        ByteBuffer.allocate(body.length + CHECK_BYTES).put(body).put(check(body)).array();
    return Base64.getUrlEncoder().withoutPadding().encodeToString(checked);
  }

  static Cursor decode(String text) {
    try {
      byte[] checked = Base64.getUrlDecoder().decode(text.replace("\"", ""));
      byte[] body = Arrays.copyOf(checked, Math.max(0, checked.length - CHECK_BYTES));
      VarintWriter.Reader in = new VarintWriter.Reader(body);
      if (!Arrays.equals(check(body), Arrays.copyOfRange(checked, body.length, checked.length))
          || in.number() != VERSION) {
        throw new IllegalArgumentException();
      }
      int question = in.bits();
      Instant now = Instant.ofEpochMilli(in.number());
      Map<Integer, ResultPosition> positions = new TreeMap<>();
      for (long left = in.number(); left > 0; left--) {
        positions.put(in.bits(), read(in));
      }
      return new Cursor(question, now, positions);
    } catch (IllegalArgumentException e) {
      throw new RecordsException(
          INVALID_REQUEST,
          "This is not a cursor that the server gave. Copy it whole from the last answer, or leave"
              + " it out to start again.");
    }
  }

  private static void write(VarintWriter out, ResultPosition position) {
    ResumePoint resumePoint = position.resumePoint();
    boolean later = !resumePoint.equals(ResumePoint.FIRST);
    out.number(position.rowsGiven()).flags(position.digest().isPresent(), position.whole(), later);
    position.digest().ifPresent(out::bits);
    if (later) {
      out.number(resumePoint.positions().size());
      resumePoint.positions().forEach(out::text);
      out.number(resumePoint.skip())
          .bits(resumePoint.lastSkipped())
          .number(resumePoint.recordsBefore());
      out.number(resumePoint.records().orElse(-1) + 1).number(position.rowsBefore());
    }
  }

  private static ResultPosition read(VarintWriter.Reader in) {
    long rowsGiven = in.number();
    BitSet flags = in.flags();
    OptionalInt digest = flags.get(0) ? OptionalInt.of(in.bits()) : OptionalInt.empty();
    if (!flags.get(2)) {
      return new ResultPosition(rowsGiven, digest, flags.get(1), ResumePoint.FIRST, 0);
    }
    List<String> positions = LongStream.range(0, in.count()).mapToObj(index -> in.text()).toList();
    ResumePoint resumePoint =
        new ResumePoint(
            positions,
            in.count(),
            in.bits(),
            in.number(),
            LongStream.of(in.number() - 1).filter(records -> records >= 0).findFirst());
    return new ResultPosition(rowsGiven, digest, flags.get(1), resumePoint, in.number());
  }

  private static byte[] check(byte[] body) {
    return Arrays.copyOf(Digests.newSha256().digest(body), CHECK_BYTES);
  }
}
