package io.recordsmcp.tools.cursor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.engine.read.ResumePoint;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.text.Digests;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class CursorTest {
  private final Random random = new Random(Seeds.of(13));

  @Test
  void everyCursorComesBackAsItWas() {
    for (int round = 0; round < 2_000; round++) {
      Cursor cursor = randomCursor();
      assertThat(Cursor.decode(cursor.encode())).isEqualTo(cursor);
    }
  }

  @Test
  void aDamagedCursorIsRefused() {
    for (int round = 0; round < 2_000; round++) {
      String text = randomCursor().encode();
      int index = random.nextInt(text.length() - 1);
      String damaged =
          random.nextBoolean()
              ? text.substring(0, index)
              : text.substring(0, index)
                  + (text.charAt(index) == 'A' ? 'B' : 'A')
                  + text.substring(index + 1);
      assertThatThrownBy(() -> Cursor.decode(damaged))
          .isInstanceOf(RecordsException.class)
          .hasMessageContaining("not a cursor");
    }
  }

  @Test
  void forgedBytesWithARightCheckAreReadOrRefusedButNeverCrash() {
    int refused = 0;
    for (int round = 0; round < 5_000; round++) {
      byte[] bytes = Base64.getUrlDecoder().decode(randomCursor().encode());
      int length = bytes.length - 3;
      bytes[random.nextInt(length)] = (byte) random.nextInt();
      System.arraycopy(
          Digests.newSha256().digest(Arrays.copyOf(bytes, length)), 0, bytes, length, 3);
      try {
        assertThat(Cursor.decode(Base64.getUrlEncoder().encodeToString(bytes)).positions().values())
            .allMatch(position -> position.rowsGiven() >= 0 && position.resumePoint().skip() >= 0);
      } catch (RecordsException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 4_999);
  }

  private Cursor randomCursor() {
    Cursor cursor =
        new Cursor(random.nextInt(), Instant.ofEpochMilli(random.nextLong(1L << 42)), Map.of());
    for (int object = random.nextInt(4); object > 0; object--) {
      boolean later = random.nextBoolean();
      ResumePoint resumePoint =
          new ResumePoint(
              List.of("页," + random.nextLong(), ""),
              random.nextInt(500),
              random.nextInt(),
              random.nextLong(1L << 40),
              random.nextBoolean() ? OptionalLong.empty() : OptionalLong.of(random.nextInt(2)));
      OptionalInt digest =
          random.nextBoolean() ? OptionalInt.empty() : OptionalInt.of(random.nextInt());
      cursor =
          cursor.with(
              random.nextInt(),
              new ResultPosition(
                  random.nextInt(1 << 30),
                  digest,
                  random.nextBoolean(),
                  later ? resumePoint : ResumePoint.FIRST,
                  later ? random.nextInt(99) : 0));
    }
    return cursor;
  }
}
