package io.recordsmcp.access;

import static io.recordsmcp.call.ErrorCode.RATE_LIMITED;

import io.recordsmcp.call.RecordsException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A line for each caller, first come first served. The first few in a line have their turn. */
final class CallerLines {
  /** Each place in a line holds a thread. */
  static final int LONGEST = 512;

  /** Closing it leaves the line, and may be done twice. */
  final class Place implements AutoCloseable {
    private final String caller;
    private final CompletableFuture<Boolean> turn = new CompletableFuture<>();

    private Place(String caller) {
      this.caller = caller;
    }

    CompletableFuture<Boolean> turn() {
      return turn;
    }

    @Override
    public void close() {
      leave(this);
    }
  }

  private final int width;
  private final Map<String, List<Place>> lines = new HashMap<>();

  CallerLines(int width) {
    this.width = width;
  }

  synchronized Place join(Caller caller) {
    List<Place> line = lines.computeIfAbsent(caller.name(), name -> new ArrayList<>());
    if (line.size() >= LONGEST) {
      throw new RecordsException(
          RATE_LIMITED,
          "You have %d calls in flight already. Wait for their answers, then ask again."
              .formatted(LONGEST));
    }
    Place place = new Place(caller.name());
    line.add(place);
    if (line.size() <= width) {
      place.turn.complete(true);
    }
    return place;
  }

  private synchronized void leave(Place place) {
    List<Place> line = lines.get(place.caller);
    if (line == null || !line.remove(place)) {
      return;
    }
    if (line.isEmpty()) {
      lines.remove(place.caller);
    } else if (line.size() >= width) {
      line.get(width - 1).turn.complete(true);
    }
  }
}
