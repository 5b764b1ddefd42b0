package io.recordsmcp.upstream;

/** Reads one vendor's envelope. It sees only replies that are whole JSON objects. */
@FunctionalInterface
public interface ErrorDecoder {
  Outcome decode(Reply reply);
}
