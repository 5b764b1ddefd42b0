package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Line;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An Open XML workbook, Transitional or Strict. */
final class XlsxWorkbook implements Workbook {
  private static final int BLOCK = 65_536;
  private static final int BYTES_A_RANGE = 60;
  private static final int LONGEST_TAG = 80;
  private static final Pattern RANGE =
      Pattern.compile("(mergeCell|autoFilter) ref=.([A-Z\\d]{2,10}:[A-Z\\d]{2,10})[\"']");

  private record Relationship(String type, String target) {}

  private final WorkbookArchive archive;
  private final Map<Part, String> entries = new LinkedHashMap<>();
  private final Map<String, Relationship> relationships;
  private final Reloaded<List<String>> texts = new Reloaded<>(this::sharedTexts);
  private final Reloaded<List<NumberStyle>> styles = new Reloaded<>(this::styles);
  private boolean from1904;

  XlsxWorkbook(WorkbookArchive archive) throws IOException {
    this.archive = archive;
    String main = target(relationshipsOf(""), "officeDocument").orElse("xl/workbook.xml");
    if (main.endsWith(".bin")) {
      throw new UnreadableFileException(
          "it is a binary workbook (.xlsb), which this server does not read. Save it as .xlsx.");
    }
    relationships = relationshipsOf(main);
    try (Xml xml = archive.smallXml(main)) {
      while (xml.nextWithin(0)) {
        from1904 |= xml.is("workbookPr") && xml.isTrue("date1904");
        Relationship sheet = xml.is("sheet") ? relationships.get(xml.attribute("id")) : null;
        if (sheet != null) {
          boolean hidden = Texts.fold(xml.attribute("state")).endsWith("hidden");
          entries.put(
              new Part(xml.attribute("name"), xml.attribute("name"), hidden), sheet.target());
        }
      }
    }
  }

  @Override
  public List<Part> sheets(Call call) throws IOException {
    archive.checkSizes(call);
    return List.copyOf(entries.keySet());
  }

  @Override
  public Sheet sheet(String name, Call call) throws IOException {
    String entry =
        entries.get(
            entries.keySet().stream()
                .filter(part -> part.name().equals(name))
                .findFirst()
                .orElseThrow());
    List<CellRange> declared = new ArrayList<>();
    Map<Long, List<CellRange>> merges = new HashMap<>();
    List<CellRange> totals = new ArrayList<>();
    findRanges(requireNonNull(entry), declared, merges, call);
    for (Relationship relationship : relationshipsOf(entry).values()) {
      if (relationship.type().endsWith("/table") && archive.has(relationship.target())) {
        try (Xml table = archive.smallXml(relationship.target())) {
          Optional<CellRange> range =
              table.find("table") ? CellRange.parse(table.attribute("ref")) : Optional.empty();
          range.filter(all -> table.number("headerRowCount", 1) > 0).ifPresent(declared::add);
          range.filter(all -> table.number("totalsRowCount", 0) > 0).ifPresent(totals::add);
        }
      }
    }
    Sheet.Findings findings = new Sheet.Findings();
    Line.Opener lines =
        () -> {
          XlsxLines.Context context =
              new XlsxLines.Context(texts.get(), styles.get(), from1904, merges, totals, findings);
          return new XlsxLines(new Xml(archive.open(entry)), context);
        };
    return new Sheet(new Grid(lines, declared, false), findings);
  }

  /** Merges and the filter stand after all the rows. A search finds them faster than a parser. */
  private void findRanges(
      String entry, List<CellRange> filters, Map<Long, List<CellRange>> merges, Call call)
      throws IOException {
    long count = 0;
    String rest = "";
    try (InputStream sheet = archive.open(entry)) {
      for (byte[] block = sheet.readNBytes(BLOCK);
          block.length > 0;
          block = sheet.readNBytes(BLOCK)) {
        call.checkActive();
        String xml = rest + new String(block, ISO_8859_1);
        int end = 0;
        Matcher tag = RANGE.matcher(xml.contains(" ref=") ? xml : "");
        while (tag.find()) {
          end = tag.end();
          CellRange.parse(tag.group(2))
              .ifPresent(
                  range ->
                      (tag.group(1).equals("autoFilter")
                              ? filters
                              : merges.computeIfAbsent(range.firstRow(), row -> new ArrayList<>()))
                          .add(range));
          FileLimit.HELD_BYTES.check(++count * BYTES_A_RANGE);
        }
        rest = xml.substring(Math.max(end, xml.length() - LONGEST_TAG));
      }
    }
  }

  private List<String> sharedTexts() throws IOException {
    List<String> all = new ArrayList<>();
    String entry = target(relationships, "sharedStrings").orElse("xl/sharedStrings.xml");
    if (archive.has(entry)) {
      try (Xml xml = archive.smallXml(entry)) {
        while (xml.find("si")) {
          all.add(XlsxLines.richText(xml));
        }
      }
    }
    return all;
  }

  private List<NumberStyle> styles() throws IOException {
    List<NumberStyle> all = new ArrayList<>();
    String entry = target(relationships, "styles").orElse("xl/styles.xml");
    if (archive.has(entry)) {
      Map<Integer, String> formats = new HashMap<>();
      Map<Integer, NumberStyle> known = new HashMap<>();
      try (Xml xml = archive.smallXml(entry)) {
        while (xml.nextWithin(0) && !xml.is("cellXfs")) {
          if (xml.is("numFmt")) {
            formats.put(xml.number("numFmtId", 0), xml.attribute("formatCode"));
          }
        }
        for (int list = xml.depth(); xml.nextWithin(list); ) {
          if (xml.is("xf")) {
            all.add(
                known.computeIfAbsent(
                    xml.number("numFmtId", 0), id -> NumberStyle.of(id, formats.get(id))));
          }
        }
      }
    }
    return all;
  }

  /** By their ids, with each target as an entry of the archive. */
  private Map<String, Relationship> relationshipsOf(String entry) throws IOException {
    String folder = entry.substring(0, entry.lastIndexOf('/') + 1);
    String list = folder + "_rels/" + entry.substring(folder.length()) + ".rels";
    Map<String, Relationship> found = new HashMap<>();
    if (archive.has(list)) {
      try (Xml xml = archive.smallXml(list)) {
        while (xml.find("Relationship")) {
          String target = xml.attribute("Target");
          String path = target.startsWith("/") ? target.substring(1) : folder + target;
          found.put(
              xml.attribute("Id"),
              new Relationship(xml.attribute("Type"), path.replaceFirst("[^/]+/\\.\\./", "")));
        }
      }
    }
    return found;
  }

  private static Optional<String> target(Map<String, Relationship> relationships, String type) {
    return relationships.values().stream()
        .filter(one -> one.type().endsWith("/" + type))
        .map(Relationship::target)
        .findFirst();
  }
}
