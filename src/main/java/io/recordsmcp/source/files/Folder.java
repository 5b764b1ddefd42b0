package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Comparator.comparing;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.format.Encoding;
import io.recordsmcp.source.files.format.FileFormat;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the table files under the configured path, and nothing outside it. */
final class Folder {
  private static final int MOST_ENTRIES = 50_000;
  private static final int SNIFFED_BYTES = 512;
  private static final Set<String> NEVER_DATA = Set.of("__MACOSX", "node_modules");

  private final Path root;
  private final Call call;
  private final List<TableFile> files = new ArrayList<>();
  private int entries;

  private Folder(Path root, Call call) {
    this.root = root;
    this.call = call;
  }

  /** In the order of their names. */
  static List<TableFile> list(Path configured, Call call) {
    try {
      Path root = configured.toRealPath();
      if (!Files.isDirectory(root)) {
        String name = nameOf(configured);
        return List.of(new TableFile(root, name, FileFormat.ofFile(name).orElse(FileFormat.CSV)));
      }
      Folder folder = new Folder(root, call);
      folder.walk(root, "");
      return folder.files.stream().sorted(comparing(TableFile::name)).toList();
    } catch (IOException | DirectoryIteratorException e) {
      throw new RecordsException(
          ErrorCode.SOURCE_UNAVAILABLE,
          "The source's path is gone, or the server has no permission to read it.");
    }
  }

  private void walk(Path directory, String prefix) throws IOException {
    call.checkActive();
    try (DirectoryStream<Path> children = Files.newDirectoryStream(directory)) {
      for (Path child : children) {
        if (++entries > MOST_ENTRIES) {
          throw new RecordsException(
              ErrorCode.LIMIT_EXCEEDED,
              "The source's folder holds more than %s entries. Set its path to a smaller one."
                  .formatted(Texts.number(MOST_ENTRIES)));
        }
        visit(child, prefix);
      }
    }
  }

  private void visit(Path child, String prefix) {
    String name = nameOf(child);
    if (name.startsWith(".") || name.startsWith("~$") || NEVER_DATA.contains(name)) {
      return;
    }
    try {
      if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
        walk(child, prefix + name + "/");
        return;
      }
      Optional<FileFormat> format = FileFormat.ofFile(name);
      if (format.isPresent() || Texts.fold(name).endsWith(".txt")) {
        Path real = child.toRealPath();
        if (real.startsWith(root)
            && Files.isRegularFile(real)
            && (format.isPresent() || startsWithTabs(real))) {
          files.add(new TableFile(real, prefix + name, format.orElse(FileFormat.TSV)));
        }
      }
    } catch (IOException | DirectoryIteratorException ignored) {
      // A broken link or a locked sub-folder must not hide the other files.
    }
  }

  /** Excel saves tab-separated tables as .txt, but most such files are prose. */
  private static boolean startsWithTabs(Path file) throws IOException {
    try (InputStream text = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS)) {
      byte[] bytes = text.readNBytes(SNIFFED_BYTES);
      String start = new String(bytes, Encoding.markedCharset(bytes).orElse(ISO_8859_1));
      return start.lines().findFirst().orElse("").indexOf('\t') > 0;
    }
  }

  /** Under LANG=C Java garbles a Chinese name, but its URI keeps the bytes. */
  private static String nameOf(Path path) {
    String name = String.valueOf(path.getFileName());
    if (name.indexOf('\ufffd') < 0 && name.indexOf('?') < 0) {
      return name;
    }
    String decoded = path.toUri().getPath().replaceFirst("/$", "");
    return decoded.substring(decoded.lastIndexOf('/') + 1);
  }
}
