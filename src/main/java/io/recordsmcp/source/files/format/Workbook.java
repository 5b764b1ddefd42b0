package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An xlsx file, each sheet of which is a table. */
final class Workbook {

  private Workbook() {}

  /** The sheets that hold anything. It checks the limits, so it comes before {@link #analyze}. */
  static List<Part> sheets(Path file, Call call) throws IOException {
    refuseOtherFormats(file);
    WorkbookArchive.checkSizes(file, call);
    List<Part> parts = new ArrayList<>();
    try (ReadableWorkbook book = open(file)) {
      for (Sheet sheet : book.getSheets().toList()) {
        call.checkActive();
        if (!isEmpty(book, sheet)) {
          boolean hidden =
              sheet.getVisibility() == SheetVisibility.HIDDEN
                  || sheet.getVisibility() == SheetVisibility.VERY_HIDDEN;
          parts.add(new Part(sheet.getName(), sheet.getName(), hidden));
        }
      }
    }
    if (parts.isEmpty()) {
      throw new UnreadableFileException("all its sheets are empty.");
    }
    return parts;
  }

  static ParsedTable analyze(Path file, String sheet, ReadSettings settings, Call call)
      throws IOException {
    SheetLines.Findings findings = new SheetLines.Findings();
    List<MergedCells.Range> merges = merges(file, sheet, call);
    TableDetector detector =
        TableDetector.of(
            () -> new MergedCells(lines(file, sheet, findings), merges), settings, call);
    String merged =
        merges.isEmpty()
            ? ""
            : " Merged text is repeated in each of its rows; a merged number is not.";
    String kind = "Sheet " + Texts.oneLine(sheet, 60) + "." + findings.note() + merged;
    return detector.table(settings.conventions(), kind, "", findings.doubt());
  }

  private static List<MergedCells.Range> merges(Path file, String sheet, Call call)
      throws IOException {
    try (ReadableWorkbook book = open(file)) {
      return WorkbookArchive.merges(file, book.findSheet(sheet).orElseThrow().getId(), call);
    }
  }

  private static Line.Reader lines(Path file, String name, SheetLines.Findings findings)
      throws IOException {
    ReadableWorkbook book = open(file);
    try {
      return new SheetLines(book, book.findSheet(name).orElseThrow(), book, findings);
    } catch (IOException | RuntimeException e) {
      book.close();
      throw e;
    }
  }

  private static boolean isEmpty(ReadableWorkbook book, Sheet sheet) {
    try (Line.Reader lines = new SheetLines(book, sheet, () -> {}, new SheetLines.Findings())) {
      return lines.nextFilled() == null;
    } catch (IOException | RuntimeException damaged) {
      return false; // It is listed, and fails alone.
    }
  }

  private static ReadableWorkbook open(Path file) throws IOException {
    ReadingOptions options = new ReadingOptions(WorkbookArchive.hasStyles(file), true);
    if (file.toFile().exists()) {
      return new ReadableWorkbook(file.toFile(), options);
    }
    // Under LANG=C a File cannot name a Chinese path. This way holds the packed file in memory.
    try (InputStream bytes = Files.newInputStream(file)) {
      FileLimit.HELD_BYTES.check(Files.size(file));
      return new ReadableWorkbook(bytes, options);
    }
  }

  private static void refuseOtherFormats(Path file) throws IOException {
    byte[] head = new byte[8];
    try (InputStream bytes = Files.newInputStream(file)) {
      bytes.readNBytes(head, 0, head.length);
    }
    if (ReadableWorkbook.isOLE2Header(head)) {
      throw new UnreadableFileException(
          "it has a password, or is in the old .xls format. Save it as .xlsx without a password.");
    }
    if (!ReadableWorkbook.isOOXMLZipHeader(head)) {
      throw new UnreadableFileException(
          "it is not an xlsx workbook. Save it as one, or if it is text, name it .csv.");
    }
  }
}
