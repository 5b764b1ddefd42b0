package io.recordsmcp.source.files;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.source.files.layout.Roles;
import io.recordsmcp.spi.Field;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What reading a whole table found, without its rows. The store keeps it, so that a new process
 * need not read the file to know its columns.
 *
 * @param version of the file
 * @param converted the conversion that was made on the way, if any
 */
record TableOutline(
    String version,
    List<ParsedTable.Column> columns,
    long rowCount,
    List<String> notes,
    List<String> doubts,
    List<String> omissions,
    List<DataFile> converted) {
  static final String CELLS_SUFFIX = "_cells";

  private static final Logger LOG = LoggerFactory.getLogger(TableOutline.class);
  private static final String MANIFEST = "outline.json";

  static TableOutline of(String version, ParsedTable table) {
    return new TableOutline(
        version,
        table.columns(),
        table.rowCount(),
        table.notes(),
        table.doubts(),
        table.omissions(),
        List.of());
  }

  static Optional<TableOutline> saved(TableFolder folder, String version) {
    return folder
        .read(MANIFEST, TableOutline.class)
        .filter(saved -> saved.version().equals(version));
  }

  TableOutline convertedTo(DataFile file, long rows) {
    return new TableOutline(version, columns, rows, notes, doubts, omissions, List.of(file));
  }

  /** Why an answer that reads these fields may be wrong. */
  List<String> caveats(String object, List<Field> fields) {
    Set<String> read = fields.stream().map(field -> Texts.fold(field.name())).collect(toSet());
    Map<String, List<String>> doubted = new LinkedHashMap<>();
    for (ParsedTable.Column column : columns) {
      if (!column.doubt().isEmpty() && read.contains(Texts.fold(column.name()))) {
        doubted.computeIfAbsent(column.doubt(), first -> new ArrayList<>()).add(column.name());
      }
    }
    List<String> caveats = new ArrayList<>();
    doubts(object).forEach(doubt -> caveats.add(object + ": " + doubt));
    doubted.forEach(
        (doubt, names) -> caveats.add(object + "." + Texts.list(names, 3) + ": " + doubt));
    return caveats;
  }

  List<String> doubts(String object) {
    return doubts.stream().map(doubt -> doubt.replace(Roles.CELLS, cellsOf(object))).toList();
  }

  /** A sentence, if anything of its sheet is left out. */
  List<String> omissions(String object) {
    return omissions.isEmpty()
        ? List.of()
        : List.of(
            "%s: %s; %s has every row."
                .formatted(object, String.join("; ", omissions), cellsOf(object)));
  }

  private static String cellsOf(String object) {
    return SqlText.name(object + CELLS_SUFFIX);
  }

  TableOutline savedIn(TableFolder folder) {
    try {
      folder.write(MANIFEST, this);
    } catch (IOException e) {
      LOG.debug("The store cannot be written", e);
    }
    return this;
  }
}
