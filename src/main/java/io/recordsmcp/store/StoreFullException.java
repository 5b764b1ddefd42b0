package io.recordsmcp.store;

import io.recordsmcp.text.Texts;
import java.io.IOException;

/** What was to be written does not fit in {@code store.megabytes}. */
public final class StoreFullException extends IOException {
  private static final long serialVersionUID = 1L;

  StoreFullException(long megabytes) {
    super("the store's %s MB are used up".formatted(Texts.number(megabytes)));
  }
}
