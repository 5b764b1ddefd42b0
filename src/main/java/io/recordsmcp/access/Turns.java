package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;
import static io.recordsmcp.call.ErrorCode.TIMED_OUT;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs a few of each caller's calls at a time. The others wait, first come first served. */
final class Turns {
  private record Turn(CompletableFuture<Boolean> come) {}

  private final int width;
  private final int longestLine;

  /** Each caller's calls, oldest first. The first {@code width} of them have their turn. */
  private final Map<String, List<Turn>> lines = new HashMap<>();

  Turns(int width, int longestLine) {
    this.width = width;
    this.longestLine = longestLine;
  }

  <T> T inTurn(Caller caller, Call call, Supplier<T> work) {
    Turn turn = join(caller.name());
    try {
      await(turn, call);
      return work.get();
    } finally {
      leave(caller.name(), turn);
    }
  }

  private void await(Turn turn, Call call) {
    try {
      call.await(turn.come());
    } catch (RecordsException e) {
      throw e.code() == TIMED_OUT
          ? new RecordsException(
              TIMED_OUT,
              "The call waited %d s behind your other calls; %d run at a time. Send fewer at once."
                  .formatted(call.allowed().toSeconds(), width))
          : e;
    }
  }

  private synchronized Turn join(String caller) {
    List<Turn> line = lines.computeIfAbsent(caller, name -> new ArrayList<>());
    if (line.size() >= longestLine) {
      throw new RecordsException(
          RATE_LIMITED,
          "You have %d calls in flight already. Wait for their answers, then ask again."
              .formatted(longestLine));
    }
    Turn turn = new Turn(new CompletableFuture<>());
    line.add(turn);
    if (line.size() <= width) {
      turn.come().complete(true);
    }
    return turn;
  }

  private synchronized void leave(String caller, Turn turn) {
    List<Turn> line = lines.getOrDefault(caller, new ArrayList<>());
    line.remove(turn);
    if (line.isEmpty()) {
      lines.remove(caller);
    } else if (line.size() >= width) {
      line.get(width - 1).come().complete(true);
    }
  }
}
