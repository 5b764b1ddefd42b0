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

/** Named lines, first come first served. The first few in a line have their turn. */
final class WaitingLines {
  /** Each place in a line holds a thread. */
  static final int LONGEST = 512;

  /** Closing it leaves the line, and may be done twice. */
  final class Place implements AutoCloseable {
    private final String line;
    private final int aheadAtJoining;
    private final CompletableFuture<Boolean> turn = new CompletableFuture<>();

    private Place(String line, int aheadAtJoining) {
      this.line = line;
      this.aheadAtJoining = aheadAtJoining;
    }

    int aheadAtJoining() {
      return aheadAtJoining;
    }

    void awaitTurn(Call call) {
      try {
        call.await(turn);
      } catch (RecordsException e) {
        throw e.code() == TIMED_OUT
            ? new RecordsException(
                TIMED_OUT,
                "The call's %d s passed while it waited its turn. %s"
                    .formatted(call.allowed().toSeconds(), advice))
            : e;
      }
    }

    @Override
    public void close() {
      leave(this);
    }
  }

  private final int width;
  private final int longest;
  private final String advice;
  private final Map<String, List<Place>> lines = new HashMap<>();

  /** The advice is for a call that gets no turn. */
  WaitingLines(int width, String advice) {
    this(width, LONGEST, advice);
  }

  WaitingLines(int width, int longest, String advice) {
    this.width = width;
    this.longest = longest;
    this.advice = advice;
  }

  synchronized Place join(String name) {
    List<Place> line = lines.computeIfAbsent(name, first -> new ArrayList<>());
    if (line.size() >= longest) {
      throw new RecordsException(RATE_LIMITED, longest + " calls are in flight already. " + advice);
    }
    Place place = new Place(name, line.size());
    line.add(place);
    if (line.size() <= width) {
      place.turn.complete(true);
    }
    return place;
  }

  private synchronized void leave(Place place) {
    List<Place> line = lines.get(place.line);
    if (line == null || !line.remove(place)) {
      return;
    }
    if (line.isEmpty()) {
      lines.remove(place.line);
    } else if (line.size() >= width) {
      line.get(width - 1).turn.complete(true);
    }
  }
}
