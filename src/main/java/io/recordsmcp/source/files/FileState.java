package io.recordsmcp.source.files;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.FileLimit;
import java.io.IOException;

/** A file as it was at one moment. */
record FileState(TableFile file, FileVersion stamp) implements TableSnapshot.Origin {
  static FileState now(TableFile file) {
    try {
      FileVersion stamp = FileVersion.of(file.path());
      FileLimit.BYTES.check(stamp.size());
      return new FileState(file, stamp);
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  @Override
  public String version() {
    return stamp.version();
  }

  @Override
  public void checkUnchanged() {
    if (!stamp.stillHolds(file.path())) {
      throw file.changed();
    }
  }

  @Override
  public RecordsException failure(Exception cause) {
    return file.failure(cause);
  }
}
