package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.layout.LayoutSettings;
import io.recordsmcp.text.Texts;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;

/**
 * The settings that settle what a file leaves open.
 *
 * @param encoding of text that is not Unicode
 * @param within the settings of single files of a folder, or of single sheets of a file, by {@link
 *     #key}
 */
public record ReadSettings(
    Conventions conventions,
    Optional<Charset> encoding,
    LayoutSettings layout,
    Map<String, ReadSettings> within) {
  /** Sorted, because the text of the settings names a file's conversion in every process. */
  public ReadSettings {
    within = Collections.unmodifiableMap(new TreeMap<>(within));
  }

  public ReadSettings(Conventions conventions, Optional<Charset> encoding, OptionalInt headerRow) {
    this(conventions, encoding, new LayoutSettings(headerRow), Map.of());
  }

  /** The same in any letter case, and however a file system stores accents. */
  public static String key(String name) {
    return Texts.fold(Normalizer.normalize(name, Normalizer.Form.NFC));
  }

  /** The settings of one file of the folder, or of one sheet of the file. */
  public ReadSettings of(String name) {
    ReadSettings own = within.get(key(name));
    return own == null ? new ReadSettings(conventions, encoding, layout, Map.of()) : own;
  }
}
