package io.recordsmcp.catalog;

import io.recordsmcp.spi.Source;
import io.recordsmcp.text.Texts;
import java.util.stream.Stream;

/** A configured source, with the name, type and notes that the configuration gave it. */
public record NamedSource(String name, String type, Source source, Notes notes) {
  public NamedSource(String name, String type, Source source) {
    this(name, type, source, Notes.NONE);
  }

  /** The configuration's note on the source itself, or empty. */
  public String note() {
    return notes.find(Stream.of(Texts.fold(name)));
  }
}
