package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.format.FileFormat.Part;
import java.io.IOException;
import java.util.List;

/** A file of sheets. */
sealed interface Workbook permits XlsxWorkbook, XlsWorkbook, OdsWorkbook, MarkupWorkbook {
  /** Empty ones too. It checks the limits, so it comes before {@link #sheet}. */
  List<Part> sheets(Call call) throws IOException;

  Sheet sheet(String name, Call call) throws IOException;

  /** Why characters beyond ASCII may be wrong, or empty. */
  default String textDoubt() {
    return "";
  }
}
