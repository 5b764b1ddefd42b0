package io.recordsmcp.source.files;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.FileFormat;
import io.recordsmcp.source.files.format.UnreadableFileException;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file that the folder holds.
 *
 * @param path with every link resolved
 * @param name its path within the folder, which is all that a caller gets to see
 */
record TableFile(Path path, String name, FileFormat format) {
  private static final Logger LOG = LoggerFactory.getLogger(TableFile.class);

  /** The name on one line. */
  String shown() {
    return Texts.oneLine(name, 200);
  }

  boolean isPacked() {
    return Texts.fold(name).endsWith(FileFormat.GZIP);
  }

  RecordsException changed() {
    return new RecordsException(
        ErrorCode.DATA_CHANGED,
        shown() + " changed while it was being read. Ask again from the start.");
  }

  RecordsException failure(Exception cause) {
    if (cause instanceof UncheckedIOException && cause.getCause() instanceof IOException inner) {
      return failure(inner);
    }
    if (cause instanceof NoSuchFileException) {
      return changed();
    }
    if (isOurs(cause)) {
      LOG.error("The reader failed on {}", shown(), cause);
    }
    ErrorCode code =
        cause instanceof UnreadableFileException unreadable
            ? unreadable.code()
            : ErrorCode.SOURCE_REFUSED;
    RecordsException failure =
        new RecordsException(code, shown() + " cannot be read: " + reason(cause));
    failure.initCause(cause);
    return failure;
  }

  /** Other exceptions' messages hold the server's own paths. */
  private static String reason(Exception cause) {
    if (cause instanceof UnreadableFileException) {
      return String.valueOf(cause.getMessage());
    }
    if (cause instanceof AccessDeniedException) {
      return "the server has no permission to read it.";
    }
    if (cause instanceof FileSystemException refusal && refusal.getReason() != null) {
      return refusal.getReason();
    }
    return isOurs(cause)
        ? "the server's reader failed on it. That is a fault in records-mcp, and the server's log"
            + " has the details. Saving the file in another format may avoid it."
        : "it is damaged, or is not what its extension says. Export it again.";
  }

  /** A library meets a damaged file with any exception, but our readers do with an IOException. */
  private static boolean isOurs(Exception cause) {
    return cause instanceof RuntimeException
        && Stream.of(cause.getStackTrace())
            .map(StackTraceElement::getClassName)
            .filter(name -> !name.startsWith("java.") && !name.startsWith("jdk."))
            .limit(1)
            .allMatch(name -> name.startsWith("io.recordsmcp."));
  }
}
