package io.recordsmcp.export;

import static java.nio.file.StandardOpenOption.WRITE;

import io.recordsmcp.call.Progress;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.engine.Query;
import io.recordsmcp.engine.QueryResult;
import io.recordsmcp.engine.WholeResult;
import io.recordsmcp.engine.stored.ParquetWriter;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.render.Format;
import io.recordsmcp.spi.Row;
import io.recordsmcp.store.Lock;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.ToolContext;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.ZoneId;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * One statement's way into one file. The rows go to a hidden file beside it, which is renamed once
 * it is whole and on the disk.
 *
 * @param replace whether a file that exists may be replaced
 * @param written hears how many rows are in the file
 */
public record Export(
    Path file, ExportFormat format, boolean replace, Store store, Progress written) {
  /** Gives the status line and any notes. */
  public String run(Query query, ToolContext context) throws IOException {
    checkTarget();
    Path draft =
        Files.createFile(file.resolveSibling(".records-mcp-" + UUID.randomUUID() + ".tmp"));
    draft.toFile().deleteOnExit();
    try {
      String status =
          context
              .catalog(query.freshness() == Query.Freshness.RENEWED)
              .reloadingOnUnknownName(catalog -> write(query, draft, catalog, context));
      try (FileChannel channel = FileChannel.open(draft, WRITE)) {
        channel.force(true);
      }
      checkTarget();
      if (Files.exists(file)
          && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(file));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      return status;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private void checkTarget() throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("it is a folder");
    }
    if (!replace && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException("it exists. Add --force to replace it");
    }
  }

  private String write(Query query, Path draft, Catalog catalog, ToolContext context) {
    AtomicLong rows = new AtomicLong();
    Consumer<WholeResult> reader =
        whole -> {
          try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
            write(whole, out, context);
            rows.set(whole.rows());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    QueryResult result = context.engine().readAll(query, reader, catalog, context.call());
    AnswerStatus status =
        AnswerStatus.ofDelivered(
            Texts.count(rows.get(), "row"),
            result.remarks().caveats(),
            context.remarks(result, catalog));
    Answer answer =
        new Answer(List.of(), List.of(), false, result.remarks().notes(), shown -> status);
    return context.renderer().render(answer, Format.MARKDOWN).text();
  }

  private void write(WholeResult result, OutputStream out, ToolContext context) throws IOException {
    List<String> names =
        AnswerRows.columns(result.columns()).stream().map(Answer.Column::name).toList();
    ZoneId zone = context.renderer().zone();
    written.report(0, OptionalLong.of(result.rows()));
    switch (format) {
      case CSV -> copy(result, new CsvWriter(out, names, zone));
      case XLSX -> copy(result, new XlsxWriter(out, names, result, zone));
      case JSONL -> copy(result, new JsonLinesWriter(out, names, zone));
      case PARQUET -> copyAsParquet(result, names, out);
    }
  }

  private void copy(WholeResult result, RowWriter writer) throws IOException {
    for (long done = 0; done < result.rows(); ) {
      List<Row> rows = result.rowsFrom(done);
      writer.write(rows);
      done += rows.size();
      written.report(done, OptionalLong.of(result.rows()));
    }
    writer.finish();
  }

  /** The engine may write nowhere but in the store. */
  private void copyAsParquet(WholeResult result, List<String> names, OutputStream out)
      throws IOException {
    TableFolder folder = store.newSpillFolder();
    try (Lock kept = lock(folder)) {
      Files.copy(result.toParquet(names, folder), out);
      written.report(result.rows(), OptionalLong.of(result.rows()));
    } finally {
      folder.deleteIfIdle();
    }
  }

  private static Lock lock(TableFolder folder) throws IOException {
    try {
      return folder.tryLock("export").orElseThrow();
    } catch (IOException e) {
      throw new IOException("Parquet is made in the store, and " + ParquetWriter.reason(e), e);
    }
  }
}
