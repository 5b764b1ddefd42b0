package io.recordsmcp.catalog;

import io.recordsmcp.config.CopySettings;
import io.recordsmcp.spi.Source;
import io.recordsmcp.text.Texts;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A configured source, with the name, type and notes that the configuration gave it.
 *
 * @param copies present for a remote source
 */
public record NamedSource(
    String name, String type, Source source, Notes notes, Optional<CopySettings> copies) {
  public NamedSource(String name, String type, Source source) {
    this(name, type, source, Notes.NONE, Optional.empty());
  }

  public NamedSource with(Source other) {
    return new NamedSource(name, type, other, notes, copies);
  }

  public NamedSource with(Notes own) {
    return new NamedSource(name, type, source, own, copies);
  }

  public NamedSource with(CopySettings settings) {
    return new NamedSource(name, type, source, notes, Optional.of(settings));
  }

  /** The configuration's note on the source itself, or empty. */
  public String note() {
    return notes.find(Stream.of(Texts.fold(name)));
  }
}
