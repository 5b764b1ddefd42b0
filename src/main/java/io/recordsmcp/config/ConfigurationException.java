package io.recordsmcp.config;

/** Stops start-up. The message names the key, and never holds a configured secret. */
public final class ConfigurationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ConfigurationException(String message) {
    super(message);
  }
}
