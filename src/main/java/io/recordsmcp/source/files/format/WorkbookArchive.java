package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.recordsmcp.call.Call;
import io.recordsmcp.text.Texts;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A workbook's zip archive. It is open only while an entry is being read. */
final class WorkbookArchive {
  private static final int BLOCK = 65_536;

  private final Path file;

  /** By their names in lower case: programs disagree on that, and on the slash. */
  private final Map<String, ZipArchiveEntry> entries = new HashMap<>();

  WorkbookArchive(Path file) throws IOException {
    this.file = file;
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      long total = 0;
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        FileLimit.UNPACKED_BYTES.check(entry.getSize());
        total += Math.max(entry.getSize(), 0);
        FileLimit.UNPACKED_BYTES.check(total);
        entries.put(Texts.fold(entry.getName()).replace('\\', '/').replaceFirst("^/", ""), entry);
      }
    }
  }

  boolean has(String name) {
    return entries.containsKey(Texts.fold(name));
  }

  InputStream open(String name) throws IOException {
    String stored = entry(name).getName();
    ZipFile zip = ZipFile.builder().setPath(file).get();
    try {
      ZipArchiveEntry entry = zip.getEntry(stored);
      return new FilterInputStream(
          new LimitedStream(
              zip.getInputStream(entry), size -> checkStated(size, entry.getSize()))) {
        @Override
        public void close() throws IOException {
          try (zip) {
            super.close();
          }
        }
      };
    } catch (IOException | RuntimeException e) {
      zip.close();
      throw e;
    }
  }

  /** An entry whose contents will be held in memory. */
  Xml smallXml(String name) throws IOException {

    FileLimit.HELD_BYTES.check(entry(name).getSize());
    return new Xml(open(name));
  }

  /** Unpacks it all, to show that the stated sizes are true. */
  void checkSizes(Call call) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        if (!isNamed(entry, "/media/") && !isNamed(entry, "pictures/")) {
          try (InputStream bytes = zip.getInputStream(entry)) {
            checkContent(bytes, entry.getSize(), call);
          }
        }
      }
    }
  }

  /** An XML parser holds a whole text or attribute in memory, however long it is. */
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
      checkStated(size, statedSize);
      String xml = new String(block, ISO_8859_1);
      sinceTag = xml.contains("<") ? 0 : sinceTag + block.length;
      sinceRow = xml.contains("<row") ? 0 : sinceRow + block.length;
      FileLimit.ROW_CHARACTERS.check(xml.contains("</c>") ? sinceRow : sinceTag);
    }
  }

  private static void checkStated(long size, long statedSize) throws UnreadableFileException {
    if (size > statedSize) {
      throw new UnreadableFileException("it unpacks to more than it states. Save it again.");
    }
  }

  private ZipArchiveEntry entry(String name) throws IOException {
    ZipArchiveEntry entry = entries.get(Texts.fold(name));
    if (entry == null) {
      throw new IOException("The archive lacks " + name);
    }
    return entry;
  }

  private static boolean isNamed(ZipArchiveEntry entry, String part) {
    return Texts.fold(entry.getName()).contains(part);
  }
}
