package io.recordsmcp.engine.copy;

import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.TableFolder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a copy is. This is stored data: a later release must read it, and one that writes anything
 * else must use another {@code format} and another file name.
 *
 * @param object its name with its source's
 * @param columns all fields that the object had
 * @param pageSize the most records that one request gave
 * @param caveats why records or values may be missing
 */
public record CopyManifest(
    int format,
    String object,
    List<String> aliases,
    List<Column> columns,
    DataFile file,
    long records,
    int pageSize,
    Read read,
    Update update,
    List<String> caveats) {
  static final String FILE = "manifest.json";
  static final int FORMAT = 1;

  /**
   * A field of the object.
   *
   * @param copied whether the file holds it
   */
  public record Column(String name, DataType type, boolean hidden, boolean copied) {}

  /**
   * The last reading of every record.
   *
   * @param at when it began
   * @param total how many records the vendor counted then, or -1
   * @param revision the vendor's, just before; else empty
   */
  public record Read(Instant at, long total, String revision) {}

  /**
   * What was done since.
   *
   * @param at when the last update that succeeded began
   * @param found what is true of that time, as in "new and deleted records"
   * @param missed what is only true of the full read, as in "edits"; empty if nothing is
   * @param checkedAt when the vendor was last asked, even if that showed nothing
   */
  public record Update(Instant at, String found, String missed, Instant checkedAt) {}

  /**
   * What an answer from it is true of: "as of 10:32", or "new records as of 10:32, edits as of
   * 02:10".
   */
  public String asOf(Instant now, ZoneId zone) {
    String updated = time(update.at(), now, zone);
    String whole = time(read.at(), now, zone);
    return update.missed().isEmpty() || updated.equals(whole)
        ? "as of " + updated
        : "%s as of %s, %s as of %s".formatted(update.found(), updated, update.missed(), whole);
  }

  CopyManifest with(Update newer) {
    return new CopyManifest(
        format, object, aliases, columns, file, records, pageSize, read, newer, caveats);
  }

  CopyManifest with(DataFile newFile, long newRecords, List<String> moreCaveats) {
    return new CopyManifest(
        format,
        object,
        aliases,
        columns,
        newFile,
        newRecords,
        pageSize,
        read,
        update,
        Stream.concat(caveats.stream(), moreCaveats.stream()).distinct().toList());
  }

  StoredTable in(TableFolder folder) {
    return new StoredTable(folder, List.of(file), true, caveats);
  }

  static Optional<CopyManifest> readFrom(TableFolder folder) {
    return folder.read(FILE, CopyManifest.class).filter(manifest -> manifest.format() == FORMAT);
  }

  private static String time(Instant instant, Instant now, ZoneId zone) {
    boolean today = LocalDate.ofInstant(instant, zone).equals(LocalDate.ofInstant(now, zone));
    return DateTimeFormatter.ofPattern(today ? "HH:mm" : "uuuu-MM-dd HH:mm", Locale.ROOT)
        .format(instant.atZone(zone));
  }
}
