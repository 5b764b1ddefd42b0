package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.Grid;
import io.recordsmcp.source.files.layout.Line;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens a spreadsheet by what it holds, since exports often have the wrong extension. */
final class Workbooks {
  private static final int HEAD = 8_192;
  private static final String COMPOUND_FILE = "\u00d0\u00cf\u0011\u00e0";
  private static final Pattern MARKUP = Pattern.compile("(?is)\\W{0,40}<[?!a-z].*>.*");

  private Workbooks() {}

  /** The tables of the sheets that hold anything. It comes before {@link #analyze}. */
  static List<Part> parts(Path file, ReadSettings settings, Call call) throws IOException {
    Workbook book = open(file, settings, call);
    if (book == null) {
      return DelimitedText.parts(Content.of(file), '\t', settings, call);
    }
    List<Part> parts = new ArrayList<>();
    for (Part sheet : book.sheets(call)) {
      call.checkActive();
      try {
        Grid grid = book.sheet(sheet.name(), call).grid();
        try (Line.Reader lines = grid.lines().open()) {
          if (lines.nextFilled() != null) {
            parts.addAll(GridTable.parts(sheet, grid, settings.of(sheet.name()), call));
          }
        }
      } catch (RecordsException e) {
        throw e;
      } catch (IOException | RuntimeException damaged) {
        parts.add(sheet); // It is listed, and fails alone.
      }
    }
    if (parts.isEmpty()) {
      throw new UnreadableFileException("all its sheets are empty.");
    }
    return parts;
  }

  static ParsedTable analyze(Path file, Part part, ReadSettings settings, Call call)
      throws IOException {
    Workbook book = open(file, settings, call);
    if (book == null) {
      return DelimitedText.analyze(Content.of(file), '\t', part.table(), settings, call);
    }
    Sheet sheet = book.sheet(part.name(), call);
    GridTable table =
        GridTable.of(sheet.grid(), part.table(), book.textDoubt(), settings.of(part.name()), call);
    String kind =
        part.name().isEmpty() ? "A web page." : "Sheet " + Texts.oneLine(part.name(), 60) + ".";
    return table.parsed(kind + sheet.findings().note(), sheet.findings().doubt());
  }

  /** Null if it is delimited text. */
  private static @Nullable Workbook open(Path file, ReadSettings settings, Call call)
      throws IOException {
    byte[] bytes;
    try (InputStream content = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS)) {
      bytes = content.readNBytes(HEAD);
    }
    String head = new String(bytes, Encoding.markedCharset(bytes).orElse(ISO_8859_1));
    if (head.startsWith(COMPOUND_FILE)) {
      return new XlsWorkbook(file);
    }
    if (head.startsWith("PK\3\4")) {
      return packed(new WorkbookArchive(file), call);
    }
    if (head.contains("opendocument:xmlns:office")) {
      return new OdsWorkbook(Content.of(file), call);
    }
    if (MARKUP.matcher(head).matches()) {
      return new MarkupWorkbook(Content.of(file), Files.size(file), head, settings, call);
    }
    if (head.startsWith("MIME-Version:")
        || head.startsWith("ID;P")
        || head.startsWith("\u001f\u008b")
        || !Encoding.isText(bytes)) {
      throw unknownFormat();
    }
    return null;
  }

  private static Workbook packed(WorkbookArchive archive, Call call) throws IOException {
    if (archive.has("content.xml")) {
      archive.checkSizes(call);
      return new OdsWorkbook(() -> archive.open("content.xml"), call);
    }
    if (!archive.has("_rels/.rels") && !archive.has("xl/workbook.xml")) {
      throw unknownFormat();
    }
    return new XlsxWorkbook(archive);
  }

  private static UnreadableFileException unknownFormat() {
    return new UnreadableFileException(
        "this server does not read its format. Open it in the program that made it, and save it as"
            + " .xlsx or CSV.");
  }
}
