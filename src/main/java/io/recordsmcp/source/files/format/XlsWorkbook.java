package io.recordsmcp.source.files.format;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.format.FileFormat.Part;
import io.recordsmcp.source.files.layout.CellRange;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.poi.EncryptedDocumentException;
import org.apache.poi.hssf.OldExcelFormatException;
import org.apache.poi.hssf.usermodel.HSSFCell;
import org.apache.poi.hssf.usermodel.HSSFSheet;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.ss.usermodel.BuiltinFormats;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.FormulaError;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.util.CellRangeAddress;
import org.jspecify.annotations.Nullable;

/** A workbook of Excel 97 to 2003, which is held in memory. */
final class XlsWorkbook implements Workbook {
  private static final int HEAP_BYTES_A_BYTE = 6;

  private final Path file;
  private final Reloaded<HSSFWorkbook> book = new Reloaded<>(this::load);

  XlsWorkbook(Path file) {
    this.file = file;
  }

  @Override
  public List<Part> sheets(Call call) throws IOException {
    HSSFWorkbook all = book.get();
    return IntStream.range(0, all.getNumberOfSheets())
        .mapToObj(
            at ->
                new Part(
                    all.getSheetName(at),
                    all.getSheetName(at),
                    all.isSheetHidden(at) || all.isSheetVeryHidden(at)))
        .toList();
  }

  @Override
  public Sheet sheet(String name, Call call) throws IOException {
    int index = book.get().getSheetIndex(name);
    List<CellRange> filters =
        book.get().getAllNames().stream()
            .filter(
                range ->
                    range.getSheetIndex() == index && range.getNameName().equals("_FilterDatabase"))
            .flatMap(
                range ->
                    CellRange.parse(
                        String.valueOf(range.getRefersToFormula()).replaceFirst(".*!", ""))
                        .stream())
            .toList();
    Sheet.Findings findings = new Sheet.Findings();
    return Sheet.inMemory(
        new Reloaded<>(() -> lines(book.get().getSheetAt(index), findings)), filters, findings);
  }

  private HSSFWorkbook load() throws IOException {
    FileLimit.HELD_BYTES.check(Files.size(file) * HEAP_BYTES_A_BYTE);
    try (InputStream bytes = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS);
        POIFSFileSystem container = new POIFSFileSystem(bytes)) {
      if (container.getRoot().hasEntry("EncryptedPackage")) {
        throw hasPassword();
      }
      return new HSSFWorkbook(container.getRoot(), false);
    } catch (EncryptedDocumentException e) {
      throw hasPassword();
    } catch (OldExcelFormatException e) {
      throw new UnreadableFileException(
          "it is from Excel 95 or earlier, which the .xls library does not read. Save it as"
              + " .xlsx.");
    } catch (RuntimeException e) {
      throw new UnreadableFileException(
          "the .xls library cannot read it. Open it in a spreadsheet program, and save it as"
              + " .xlsx.");
    }
  }

  private static UnreadableFileException hasPassword() {
    return new UnreadableFileException("it has a password. Save it without one.");
  }

  private static List<Line> lines(HSSFSheet sheet, Sheet.Findings findings) throws IOException {
    Map<Integer, List<CellRangeAddress>> merges =
        sheet.getMergedRegions().stream().collect(groupingBy(CellRangeAddress::getFirstRow));
    Map<Short, NumberStyle> styles = new HashMap<>();
    List<Line> lines = new ArrayList<>();
    for (Row cells : sheet) {
      int number = cells.getRowNum() + 1;
      Sheet.RowBuilder row = new Sheet.RowBuilder(number, cells.getZeroHeight(), findings);
      cells.forEach(
          cell ->
              styles.computeIfAbsent(
                  cell.getCellStyle().getDataFormat(),
                  id -> style(id, cell.getCellStyle().getDataFormatString())));
      for (int column = 0; column < cells.getLastCellNum(); column++) {
        if (cells.getCell(column) instanceof HSSFCell cell) {
          row.set(
              column, cell(cell, requireNonNull(styles.get(cell.getCellStyle().getDataFormat()))));
          if (cell.getCellType() == CellType.FORMULA) {
            row.formula(column, Formulas.summed(formula(cell), number, column));
          }
        }
      }
      for (CellRangeAddress merge : merges.getOrDefault(number - 1, List.of())) {
        row.merge(
            new CellRange(
                number, merge.getFirstColumn(), merge.getLastRow() + 1L, merge.getLastColumn()));
      }
      lines.add(row.build());
    }
    return lines;
  }

  /** The library has no text for the East Asian formats, which are known by number. */
  private static NumberStyle style(int id, @Nullable String format) {
    return NumberStyle.of(
        id, Objects.equals(format, BuiltinFormats.getBuiltinFormat(id)) ? null : format);
  }

  private static String formula(HSSFCell cell) {
    try {
      return cell.getCellFormula();
    } catch (RuntimeException unknownFunction) {
      return "";
    }
  }

  private static Cell cell(HSSFCell cell, NumberStyle style) {
    CellType type =
        cell.getCellType() == CellType.FORMULA
            ? cell.getCachedFormulaResultType()
            : cell.getCellType();
    return switch (type) {
      case NUMERIC ->
          style.cell(
              Double.toString(cell.getNumericCellValue()).replaceFirst("\\.0$", ""),
              cell.getSheet().getWorkbook().getInternalWorkbook().isUsing1904DateWindowing());
      case STRING -> Sheet.text(cell.getStringCellValue());
      case BOOLEAN -> Cell.typed(Boolean.toString(cell.getBooleanCellValue()));
      case ERROR -> Cell.written(FormulaError.forInt(cell.getErrorCellValue()).getString());
      case BLANK, FORMULA, _NONE -> Cell.EMPTY;
    };
  }
}
