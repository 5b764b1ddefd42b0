package io.recordsmcp.config;

/** A credential that prints as stars, so that no record's toString can put it in a log. */
public record Secret(String reveal) {
  @Override
  public String toString() {
    return "***";
  }
}
