package io.recordsmcp.source.files;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.recordsmcp.source.files.format.FileFormat;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.ObjectSummary.Searched;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Texts;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Names tables after their files. Where two want one name neither gets it, so that a new file never
 * silently answers for an old one.
 */
final class TableNames {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[^\\p{L}\\p{N}_]+");

  /**
   * @param alone it stands for its whole file
   */
  record Entry(TableFile file, Part part, boolean alone) implements Handle {
    /** A further table, a packed file or a rarer format takes no name from another table. */
    boolean yields() {
      return part.table() > 0 || file.format() == FileFormat.OTHER_SPREADSHEET || file.isPacked();
    }

    static List<Entry> of(TableFile file, List<Part> parts) {
      long shown = parts.stream().filter(part -> !part.hidden() && part.table() == 0).count();
      return parts.stream()
          .map(part -> new Entry(file, part, shown == 1 && !part.hidden()))
          .toList();
    }
  }

  private TableNames() {}

  static List<ObjectSummary> of(List<Entry> entries) {
    Map<String, Long> wanted = counts(entries.stream().map(TableNames::plainName));
    Map<String, Long> wantedFirst =
        counts(entries.stream().filter(entry -> !entry.yields()).map(TableNames::plainName));
    UniqueNames unique = new UniqueNames();
    wanted.keySet().forEach(unique::claim);
    List<String> names =
        entries.stream()
            .map(
                entry ->
                    isOnce(plainName(entry), entry.yields() ? wanted : wantedFirst)
                        ? plainName(entry)
                        : unique.claim(nameWithExtension(entry)))
            .toList();
    List<List<String>> spellings =
        IntStream.range(0, entries.size())
            .mapToObj(index -> spellings(entries.get(index), names.get(index)))
            .toList();
    Map<String, Long> spelt = counts(spellings.stream().flatMap(List::stream));
    return IntStream.range(0, entries.size())
        .mapToObj(
            index ->
                new ObjectSummary(
                    names.get(index),
                    entries.get(index).part().title(),
                    spellings.get(index).stream()
                        .skip(1)
                        .filter(alias -> isOnce(alias, spelt))
                        .toList(),
                    entries.get(index).part().hidden() ? Searched.WHEN_NAMED : Searched.ALWAYS,
                    entries.get(index)))
        .toList();
  }

  /** The name first, then all else that people may call the table. */
  private static List<String> spellings(Entry entry, String name) {
    String stem = stem(entry.file());
    String part = entry.part().name();
    if (entry.yields()) {
      String sheet = entry.part().table() == 0 && !part.isEmpty() ? tidy(stem + "_" + part) : name;
      return Stream.of(name, NEEDS_QUOTES.matcher(name).replaceAll("_"), sheet).distinct().toList();
    }
    return Stream.of(
            name,
            plainName(entry),
            NEEDS_QUOTES.matcher(name).replaceAll("_"),
            entry.alone() ? tidy(stem.substring(stem.lastIndexOf('/') + 1)) : "",
            part.isEmpty() ? "" : tidy(stem + "_" + part),
            tidy(part),
            nameWithExtension(entry))
        .filter(spelling -> !spelling.isEmpty())
        .collect(groupingBy(Texts::fold, LinkedHashMap::new, toList()))
        .values()
        .stream()
        .map(alike -> alike.get(0))
        .toList();
  }

  private static String plainName(Entry entry) {
    return withPart(stem(entry.file()), entry);
  }

  private static String nameWithExtension(Entry entry) {
    String stem = stem(entry.file());
    return withPart(
        stem + Texts.fold(entry.file().name().substring(stem.length())).replace('.', '_'), entry);
  }

  private static String withPart(String file, Entry entry) {
    String name = tidy(entry.alone() ? file : file + "_" + entry.part().name());
    return (name.isEmpty() ? "_" : name) + Part.suffix(entry.part().table());
  }

  private static String stem(TableFile file) {
    int dot =
        file.name()
            .lastIndexOf(
                '.', file.name().length() - 1 - (file.isPacked() ? FileFormat.GZIP.length() : 0));
    return dot <= 0 ? file.name() : file.name().substring(0, dot);
  }

  /** macOS stores é as e and an accent, which nobody types. */
  private static String tidy(String name) {
    return Normalizer.normalize(Texts.oneLine(name, 300).replace('/', '_'), Normalizer.Form.NFC);
  }

  private static Map<String, Long> counts(Stream<String> names) {
    return names.map(Texts::fold).collect(groupingBy(identity(), counting()));
  }

  private static boolean isOnce(String name, Map<String, Long> counts) {
    return counts.getOrDefault(Texts.fold(name), 0L) == 1;
  }
}
