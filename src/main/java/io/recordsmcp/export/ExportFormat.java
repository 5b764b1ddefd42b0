package io.recordsmcp.export;

import io.recordsmcp.text.Texts;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** A kind of file, named by its extension. */
public enum ExportFormat {
  CSV,
  XLSX,
  PARQUET,
  JSONL;

  public static Optional<ExportFormat> of(Path file) {
    String name = Texts.fold(String.valueOf(file.getFileName()));
    return Arrays.stream(values())
        .filter(format -> name.endsWith("." + Texts.fold(format.name())))
        .findFirst();
  }
}
