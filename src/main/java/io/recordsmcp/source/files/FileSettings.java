package io.recordsmcp.source.files;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.DateOrder;
import io.recordsmcp.source.files.cell.DecimalMark;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.LayoutSettings;
import io.recordsmcp.text.Texts;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads how files are to be read: for a whole source, for one file, and for one sheet. */
final class FileSettings {
  private static final List<String> KEYS =
      List.of(
          "date_order",
          "decimal_mark",
          "encoding",
          "header_row",
          "range",
          "keep_rows",
          "skip_rows");

  private FileSettings() {}

  static ReadSettings of(Section source, ZoneId zone) {
    Conventions none =
        new Conventions(zone, Optional.empty(), Optional.empty(), Conventions.Hint.NONE);
    return read(
        source,
        new ReadSettings(none, Optional.empty(), OptionalInt.empty()),
        List.of("files", "sheets"));
  }

  /**
   * @param levels the keys under which narrower settings stand, from here inwards
   */
  private static ReadSettings read(Section section, ReadSettings outer, List<String> levels) {
    Conventions conventions = outer.conventions();
    OptionalInt headerRow = section.integer("header_row", 0, 10_000);
    ReadSettings own =
        new ReadSettings(
            new Conventions(
                conventions.zone(),
                choice(section, "date_order", DateOrder.values()).or(conventions::dateOrder),
                choice(section, "decimal_mark", DecimalMark.values()).or(conventions::decimalMark),
                conventions.hint()),
            encoding(section).or(outer::encoding),
            new LayoutSettings(
                headerRow.isPresent() || section.has("range")
                    ? headerRow
                    : outer.layout().headerRow(),
                range(section).or(outer.layout()::range),
                rows(section, "keep_rows", outer.layout().keepRows()),
                rows(section, "skip_rows", outer.layout().skipRows())),
            Map.of());
    if (own.layout().keepRows().stream().anyMatch(own.layout().skipRows()::contains)) {
      throw section.invalid("skip_rows", "holds a row that keep_rows holds too.");
    }
    if (levels.isEmpty()) {
      return own;
    }
    Section narrower = section.section(levels.get(0));
    List<String> inner = levels.subList(1, levels.size());
    Map<String, ReadSettings> within = new TreeMap<>();
    for (String name : narrower.keys()) {
      Section one = narrower.section(name);
      one.allowOnly(Stream.of(KEYS, inner).flatMap(List::stream).toArray(String[]::new));
      within.put(ReadSettings.key(name), read(one, own, inner));
    }
    return new ReadSettings(own.conventions(), own.encoding(), own.layout(), within);
  }

  private static Optional<CellRange> range(Section section) {
    return section
        .optionalText("range")
        .map(
            text ->
                CellRange.parse(text)
                    .orElseThrow(
                        () -> section.invalid("range", "expected cells such as B3:F40, or B3:F.")));
  }

  private static List<Long> rows(Section section, String key, List<Long> outer) {
    List<String> rows = section.texts(key);
    if (!rows.stream().allMatch(row -> row.matches("[1-9]\\d{0,9}"))) {
      throw section.invalid(key, "expected row numbers from 1, such as [7, 12].");
    }
    return section.has(key) ? rows.stream().map(Long::valueOf).toList() : outer;
  }

  private static <E extends Enum<E>> Optional<E> choice(Section settings, String key, E[] values) {
    List<String> names = Stream.of(values).map(value -> Texts.fold(value.name())).toList();
    Optional<Integer> index =
        settings.optionalText(key).map(text -> names.indexOf(Texts.fold(text)));
    if (index.isPresent() && index.get() < 0) {
      throw settings.invalid(key, "expected " + String.join(" or ", names) + ".");
    }
    return index.map(found -> values[found]);
  }

  private static Optional<Charset> encoding(Section settings) {
    try {
      return settings.optionalText("encoding").map(Charset::forName);
    } catch (IllegalArgumentException unknown) {
      throw settings.invalid("encoding", "expected a name such as GB18030, Big5 or windows-1252.");
    }
  }
}
