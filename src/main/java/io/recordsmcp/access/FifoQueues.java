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

/** Named queues, first come first served. The first few in a queue have their turn. */
final class FifoQueues {
  /** Each place in a queue holds a thread. */
  static final int LONGEST = 512;

  /** Closing it leaves the queue, and may be done twice. */
  final class Ticket implements AutoCloseable {
    private final String queue;
    private final int aheadAtJoining;
    private final CompletableFuture<Boolean> turn = new CompletableFuture<>();

    private Ticket(String queue, int aheadAtJoining) {
      this.queue = queue;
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
                    .formatted(call.timeLimit().toSeconds(), advice))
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
  private final Map<String, List<Ticket>> queues = new HashMap<>();

  /** The advice is for a call that gets no turn. */
  FifoQueues(int width, String advice) {
    this(width, LONGEST, advice);
  }

  FifoQueues(int width, int longest, String advice) {
    this.width = width;
    this.longest = longest;
    this.advice = advice;
  }

  synchronized Ticket join(String name) {
    List<Ticket> queue = queues.computeIfAbsent(name, first -> new ArrayList<>());
    if (queue.size() >= longest) {
      throw new RecordsException(RATE_LIMITED, longest + " calls are in flight already. " + advice);
    }
    Ticket ticket = new Ticket(name, queue.size());
    queue.add(ticket);
    if (queue.size() <= width) {
      ticket.turn.complete(true);
    }
    return ticket;
  }

  private synchronized void leave(Ticket ticket) {
    List<Ticket> queue = queues.get(ticket.queue);
    if (queue == null || !queue.remove(ticket)) {
      return;
    }
    if (queue.isEmpty()) {
      queues.remove(ticket.queue);
    } else if (queue.size() >= width) {
      queue.get(width - 1).turn.complete(true);
    }
  }
}
