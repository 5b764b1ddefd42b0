package io.recordsmcp.cli;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.engine.copy.Copies;
import io.recordsmcp.engine.copy.CopyManifest;
import io.recordsmcp.engine.copy.StoredCopy;
import io.recordsmcp.engine.stored.FileConverter;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Makes, updates, lists and deletes what the store holds. */
final class SyncCommand {

  private final Application application;
  private final Terminal terminal;
  private final Copies copies;
  private boolean failed;

  private SyncCommand(Application application, Terminal terminal) {
    this.application = application;
    this.terminal = terminal;
    this.copies = application.engine().copies();
  }

  static int run(CommandLine line, Terminal terminal) {
    line.allowOnly(Integer.MAX_VALUE, List.of("list", "delete"));
    boolean list = line.flag("list").filter("true"::equals).isPresent();
    boolean delete = line.flag("delete").filter("true"::equals).isPresent();
    if (delete && (list || line.operands().isEmpty())) {
      throw new UsageException(
          "sync --delete takes the sources or objects to delete, and no --list.");
    }
    try (Application application = new Application(line, terminal)) {
      SyncCommand command = new SyncCommand(application, terminal);
      if (list) {
        command.list(line.operands());
      } else if (delete) {
        line.operands().forEach(name -> command.attempt(() -> command.delete(name)));
      } else {
        command.sync(line.operands());
      }
      return command.failed ? Main.FAILURE : Main.SUCCESS;
    }
  }

  private void sync(List<String> names) {
    List<String> wanted = names.isEmpty() ? kept() : names;
    if (wanted.isEmpty()) {
      terminal
          .out()
          .println("There are no copies to update. Name a source or an object to copy it.");
      return;
    }
    application.warmUp();
    Catalog catalog = application.catalog(newCall(Progress.UNHEARD));
    Set<String> done = new HashSet<>();
    for (String name : wanted) {
      attempt(
          () -> {
            for (ObjectRef object :
                catalog
                    .source(name)
                    .map(catalog::objects)
                    .orElseGet(() -> List.of(catalog.resolve(name)))) {
              if (done.add(object.name())) {
                attempt(() -> terminal.out().println(shown(object.name()) + ": " + sync(object)));
              }
            }
          });
    }
  }

  /** The sources that are always copied, and the objects that have a copy. */
  private List<String> kept() {
    return Stream.concat(
            application.sources().stream()
                .filter(
                    source ->
                        source
                            .copies()
                            .filter(settings -> settings.mode() == CopySettings.Mode.ALWAYS)
                            .isPresent())
                .map(NamedSource::name),
            stored(List.of()).stream().filter(this::isInUse).map(StoredCopy::object))
        .toList();
  }

  private String sync(ObjectRef object) {
    ProgressLine progress = new ProgressLine(terminal, shown(object.name()));
    Call call = newCall(progress);
    try {
      if (object
          .source()
          .copies()
          .filter(settings -> settings.mode() == CopySettings.Mode.NEVER)
          .isPresent()) {
        throw new RecordsException(
            INVALID_REQUEST,
            object.name() + " is not copied, because its source says copy: never.");
      }
      Table table = application.catalog(call).describe(object);
      return copies
          .of(table)
          .map(copy -> describe(copies.sync(copy, call)))
          .or(
              () ->
                  application
                      .engine()
                      .convert(table, call)
                      .map(outcome -> describe(table, outcome)))
          .orElse("nothing to keep");
    } finally {
      progress.erase();
    }
  }

  private void list(List<String> names) {
    Store store = application.store();
    for (StoredCopy copy : stored(names)) {
      List<String> parts = new ArrayList<>();
      copy.manifest()
          .ifPresent(
              manifest ->
                  parts.add(copy.folder().holds(manifest.file()) ? describe(manifest) : "damaged"));
      copy.unfinished()
          .ifPresent(records -> parts.add("unfinished read at " + Texts.count(records, "record")));
      if (parts.isEmpty()) {
        parts.add("damaged");
      }
      if (!isInUse(copy)) {
        parts.add("not used: its source is gone, has other settings, or says copy: never");
      }
      terminal
          .out()
          .println(
              "%s: %s; %s"
                  .formatted(
                      shown(copy.object()),
                      String.join("; ", parts),
                      megabytes(copy.folder().bytes())));
      terminal
          .out()
          .println(
              "  "
                  + copy.manifest()
                      .map(manifest -> copy.folder().path().resolve(manifest.file().name()))
                      .orElse(copy.folder().path()));
    }
    List<TableFolder> converted = store.convertedFiles();
    terminal
        .out()
        .println(
            "Converted files: %s, %s"
                .formatted(
                    Texts.count(converted.size(), "table"),
                    megabytes(converted.stream().mapToLong(TableFolder::bytes).sum())));
    terminal
        .out()
        .println("Store: %s, %s free".formatted(store.root(), megabytes(store.freeBytes())));
  }

  /**
   * Conversions do not record their source, and are only a cache, so naming a local source drops
   * all.
   */
  private void delete(String name) {
    List<StoredCopy> named = stored(List.of(name));
    if (application.sources().stream()
        .anyMatch(source -> source.source().isLocal() && isNamed(name, source.name()))) {
      long deleted =
          application.store().convertedFiles().stream().filter(TableFolder::deleteIfIdle).count();
      terminal.out().println("Deleted the conversions of " + Texts.count(deleted, "table"));
    } else if (named.isEmpty()) {
      throw new RecordsException(
          NOT_FOUND, "There is no copy of %s. sync --list shows them.".formatted(name));
    }
    for (StoredCopy copy : named) {
      attempt(
          () -> {
            if (!copy.folder().deleteIfIdle()) {
              throw new RecordsException(
                  SOURCE_UNAVAILABLE,
                  "The copy of %s is being written by another process, or its folder is read-only."
                      .formatted(copy.object()));
            }
            terminal.out().println("Deleted the copy of " + shown(copy.object()));
          });
    }
  }

  private List<StoredCopy> stored(List<String> names) {
    return StoredCopy.allIn(application.store()).stream()
        .filter(
            copy ->
                names.isEmpty() || names.stream().anyMatch(name -> isNamed(copy.object(), name)))
        .toList();
  }

  /** Whether this is that name, or an object of the source with that name. */
  private static boolean isNamed(String object, String name) {
    return (Texts.fold(object) + ".").startsWith(Texts.fold(name) + ".")
        && (!name.contains(".") || object.equalsIgnoreCase(name));
  }

  private boolean isInUse(StoredCopy copy) {
    return copy.source(application.sources(), copies).isPresent();
  }

  private String describe(CopyManifest manifest) {
    return "%s, %s%s"
        .formatted(
            Texts.count(manifest.records(), "record"),
            manifest.asOf(application.clock().instant(), application.configuration().zone()),
            manifest.caveats().stream()
                .map(caveat -> ". " + shown(caveat).replaceFirst("\\.$", ""))
                .collect(joining()));
  }

  private static String describe(Table table, FileConverter.Outcome outcome) {
    if (outcome instanceof FileConverter.Failed failure) {
      throw new RecordsException(
          LIMIT_EXCEEDED, "%s cannot be converted: %s.".formatted(table.name(), failure.reason()));
    }
    return "converted";
  }

  /** One failure does not stop the other objects. */
  private void attempt(Runnable work) {
    try {
      work.run();
    } catch (RecordsException e) {
      failed = true;
      terminal.err().println(shown(e.getMessage()));
    }
  }

  private Call newCall(Progress progress) {
    return application.newCallWithoutDeadline(progress);
  }

  private static String shown(String text) {
    return Texts.oneLine(text, 1_500);
  }

  private static String megabytes(long bytes) {
    return String.format(Locale.ROOT, "%,.1f MB", bytes / 1_048_576.0);
  }
}
