package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.recordsmcp.call.Call;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jsoup.Jsoup;
import org.jsoup.parser.Parser;

/** Looks at a workbook's zip archive before the xlsx reader does, which sets no limits itself. */
final class WorkbookArchive {
  private static final int BLOCK = 65_536;

  private WorkbookArchive() {}

  static boolean hasStyles(Path file) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      return Collections.list(zip.getEntries()).stream()
          .anyMatch(entry -> isNamed(entry, "styles"));
    }
  }

  /** The merged ranges of the sheet that the workbook knows by this relationship. */
  static List<MergedCells.Range> merges(Path file, String relationship, Call call)
      throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
      Optional<String> target = Optional.empty();
      for (ZipArchiveEntry entry : entries) {
        if (isNamed(entry, "workbook.xml.rels")) {
          target = target(zip, entry, relationship);
        }
      }
      for (ZipArchiveEntry entry : entries) {
        if (target.filter(("/" + entry.getName())::endsWith).isPresent()) {
          try (InputStream sheet = zip.getInputStream(entry)) {
            return MergedCells.find(sheet, call);
          }
        }
      }
      return List.of();
    }
  }

  /** The stated sizes give a quick refusal. Unpacking shows that they are true. */
  static void checkSizes(Path file, Call call) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
      long total = 0;
      for (ZipArchiveEntry entry : entries) {
        FileLimit.UNPACKED_BYTES.check(entry.getSize());
        total += Math.max(entry.getSize(), 0);
        FileLimit.UNPACKED_BYTES.check(total);
        if (isNamed(entry, "sharedstrings") || isNamed(entry, "styles")) {
          FileLimit.HELD_BYTES.check(entry.getSize());
        }
      }
      for (ZipArchiveEntry entry : entries) {
        if (!isNamed(entry, "/media/")) {
          try (InputStream bytes = zip.getInputStream(entry)) {
            checkContent(bytes, entry.getSize(), call);
          }
        }
      }
    }
  }

  /** The reader holds a whole text, and a whole row, in memory however long they are. */
  private static void checkContent(InputStream bytes, long statedSize, Call call)
      throws IOException {
    long size = 0;
    long sinceTag = 0;
    long sinceRow = 0;
    for (byte[] block = bytes.readNBytes(BLOCK);
        block.length > 0;
        block = bytes.readNBytes(BLOCK)) {
      call.checkActive();
      size += block.length;
      if (size > statedSize) {
        throw new UnreadableFileException("it unpacks to more than it states. Save it again.");
      }
      String xml = new String(block, ISO_8859_1);
      sinceTag = xml.contains("<") ? 0 : sinceTag + block.length;
      sinceRow = xml.contains("<row") ? 0 : sinceRow + block.length;
      FileLimit.ROW_CHARACTERS.check(xml.contains("</c>") ? sinceRow : sinceTag);
    }
  }

  private static Optional<String> target(ZipFile zip, ZipArchiveEntry relationships, String id)
      throws IOException {
    FileLimit.HELD_BYTES.check(relationships.getSize() * 10);
    try (InputStream xml = zip.getInputStream(relationships)) {
      return Jsoup.parse(xml, null, "", Parser.xmlParser())
          .getElementsByAttributeValue("Id", id)
          .stream()
          .map(element -> element.attr("Target"))
          .findFirst();
    }
  }

  private static boolean isNamed(ZipArchiveEntry entry, String part) {
    return Texts.fold(entry.getName()).contains(part);
  }
}
