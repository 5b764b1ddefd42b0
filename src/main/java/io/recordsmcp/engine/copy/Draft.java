package io.recordsmcp.engine.copy;

import io.recordsmcp.engine.stored.StagedRows;
import io.recordsmcp.spi.Page;
import io.recordsmcp.store.TableFolder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * How far a full read has come. It is replaced after every page, and the rows are in a file beside
 * it.
 *
 * @param positions those that are still to be read
 * @param crc32c of the staged bytes. The file may hold more, from a page that was cut short
 */
record Draft(
    int format,
    String object,
    List<CopyManifest.Column> columns,
    CopyManifest.Read read,
    List<String> positions,
    StagedRows staged,
    long crc32c,
    int pageSize,
    List<String> caveats) {
  static final String FILE = "draft.json";
  static final String ROWS = "draft.csv";

  static Optional<Draft> readFrom(TableFolder folder) {
    return folder.read(FILE, Draft.class).filter(draft -> draft.format() == CopyManifest.FORMAT);
  }

  static void delete(TableFolder folder) {
    folder.delete(FILE);
    folder.delete(ROWS);
  }

  OptionalLong total() {
    return read.total() < 0 ? OptionalLong.empty() : OptionalLong.of(read.total());
  }

  /**
   * @param counted the vendor's total for the whole scan, if this process has heard it
   */
  Draft after(
      Page page,
      OptionalLong counted,
      List<String> pending,
      StagedRows nowStaged,
      long nowChecksum) {
    long total = counted.orElse(read.total());
    return new Draft(
        format,
        object,
        columns,
        new CopyManifest.Read(read.at(), total, read.revision()),
        pending,
        nowStaged,
        nowChecksum,
        Math.max(pageSize, page.rows().size()),
        Stream.concat(caveats.stream(), page.caveats().stream()).distinct().toList());
  }

  Draft withCaveats(List<String> more) {
    return new Draft(
        format,
        object,
        columns,
        read,
        positions,
        staged,
        crc32c,
        pageSize,
        Stream.concat(caveats.stream(), more.stream()).distinct().toList());
  }
}
