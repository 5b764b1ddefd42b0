package io.recordsmcp.source.files.format;

import java.io.IOException;
import java.lang.ref.SoftReference;

/** Something large that is read when it is needed, and kept only while there is room. */
final class Reloaded<T> {
  @FunctionalInterface
  interface Loader<T> {
    T load() throws IOException;
  }

  private final Loader<T> loader;
  private SoftReference<T> kept = new SoftReference<>(null);

  Reloaded(Loader<T> loader) {
    this.loader = loader;
  }

  synchronized T get() throws IOException {
    T value = kept.get();
    if (value == null) {
      value = loader.load();
      kept = new SoftReference<>(value);
    }
    return value;
  }
}
