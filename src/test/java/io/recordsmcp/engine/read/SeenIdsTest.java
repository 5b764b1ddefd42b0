package io.recordsmcp.engine.read;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.Seeds;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SeenIdsTest {
  @Test
  void callsAnIdNewExactlyWhenAHashSetDoes() {
    Random random = new Random(Seeds.of(1));
    SeenIds seen = new SeenIds();
    Set<Object> expected = new HashSet<>();
    for (int turn = 0; turn < 20_000; turn++) {
      long small = random.nextInt(4_000) - 10L;
      for (Object id : List.of(small, small << 52, Long.MAX_VALUE - small, "" + small)) {
        assertThat(seen.add(id)).as("%s", id).isEqualTo(expected.add(id));
      }
    }
  }
}
