package io.recordsmcp.cli;

import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.export.Export;
import io.recordsmcp.export.ExportFormat;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.ToolContext;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** {@code query --output}. */
final class ExportCommand {
  private ExportCommand() {}

  static int run(CommandLine line, Terminal terminal) {
    if (line.flag("format").isPresent() || line.flag("cursor").isPresent()) {
      throw new UsageException(
          "--output takes no --format or --cursor: it writes every row, in the format of its"
              + " extension.");
    }
    line.allowOnly(1, List.of("sql", "output", "force", "fresh", "copy"));
    String sql =
        line.operands().stream()
            .findFirst()
            .or(() -> line.flag("sql"))
            .filter(text -> !text.isBlank())
            .orElseThrow(() -> new UsageException("query needs its SQL."));
    Path file = Path.of(line.flag("output").orElseThrow());
    ExportFormat format =
        ExportFormat.of(file)
            .orElseThrow(
                () -> new UsageException("--output needs a .csv, .xlsx, .parquet or .jsonl file."));

    ProgressLine read = new ProgressLine(terminal);
    ProgressLine written = new ProgressLine(terminal, "Writing");
    Progress writing =
        (rows, total) -> {
          read.erase();
          written.report(rows, total);
        };
    try (Application application = new Application(line, terminal)) {
      application.warmUp();
      ToolContext context = application.toolContext(application.newCallWithoutDeadline(read));
      int mostRows = application.configuration().limits().scanRows();
      Query query =
          new Query(
              sql,
              context.now(),
              mostRows,
              mostRows,
              ResultPosition.START,
              isSet(line, "fresh") ? Query.Freshness.RENEWED : Query.Freshness.RECENT,
              Optional.empty(),
              isSet(line, "copy"));
      String status;
      try {
        status =
            new Export(file, format, isSet(line, "force"), application.store(), writing)
                .run(query, context);
      } finally {
        read.erase();
        written.erase();
      }
      terminal.out().println(status);
      return Main.SUCCESS;
    } catch (RecordsException e) {
      terminal.err().println(e.getMessage().replace("copy=true", "--copy"));
    } catch (IOException e) {
      terminal.err().println("%s was not written: %s.".formatted(file, reason(e)));
    }
    return Main.FAILURE;
  }

  private static boolean isSet(CommandLine line, String flag) {
    return line.flag(flag)
        .filter(value -> List.of("true", "yes", "1").contains(Texts.fold(value)))
        .isPresent();
  }

  private static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "its folder does not exist";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission was denied, or another program has it open";
    }
    return String.valueOf(
        failure instanceof FileSystemException known ? known.getReason() : failure.getMessage());
  }
}
