package io.recordsmcp.store;

import io.recordsmcp.call.BackgroundJobs;
import io.recordsmcp.call.Workers;
import io.recordsmcp.config.StoreSettings;
import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store's folder and the room in it. A store that cannot be written still serves what it holds,
 * and one that cannot be made is empty.
 */
public final class Store {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);
  private static final String CONVERTED = "converted";
  private static final String COPIES = "copies";
  private static final String SPILL = "spill";
  private static final String STATE = "state";

  /** The store may be given a folder that holds other things, and must never delete those. */
  private static final Pattern OWN_FOLDER = Pattern.compile("(.*-)?[0-9a-f]{16}");

  private static final Duration UNUSED_FILES_KEPT = Duration.ofDays(30);
  private static final Duration MEASURE_HOLDS = Duration.ofSeconds(5);

  private final Path root;
  private final long capacity;
  private final Clock clock;
  private final BackgroundJobs conversions;
  private final AtomicBoolean measuring = new AtomicBoolean();
  private final AtomicLong used = new AtomicLong();
  private volatile Instant measuredAt = Instant.MIN;

  public Store(StoreSettings settings, Clock clock) {
    this.root = prepare(settings.path().toAbsolutePath().normalize());
    this.capacity = (long) settings.megabytes() << 20;
    this.clock = clock;
    this.conversions = new BackgroundJobs(clock);
  }

  /** Sixteen hex digits that stand for this text in a folder's name. */
  public static String key(String text) {
    return HexFormat.of().formatHex(Digests.sha256(text), 0, 8);
  }

  public Path root() {
    return root;
  }

  /** In bytes. */
  public long capacity() {
    return capacity;
  }

  /** The reading and converting of files that this process has under way. */
  public BackgroundJobs conversions() {
    return conversions;
  }

  /** Whether this file, with its links resolved, is one of the store's. */
  public boolean contains(Path file) {
    return Stream.of(CONVERTED, COPIES, SPILL, STATE).map(root::resolve).anyMatch(file::startsWith);
  }

  /** The text of a small file that {@link #replace} wrote. */
  public Optional<String> read(String name) {
    return Disk.read(root.resolve(STATE).resolve(key(name)));
  }

  /**
   * Replaces a small file atomically. Any text is a name. It does nothing if the store cannot be
   * written.
   */
  public void replace(String name, String text) {
    try {
      Disk.replace(root.resolve(STATE).resolve(key(name)), text, false);
    } catch (IOException e) {
      LOG.debug("The store cannot be written", e);
    }
  }

  /**
   * The folder for a table of a file. It is a cache, and may be dropped at any time. Asking for it
   * counts as a use.
   */
  public TableFolder converted(String table) {
    TableFolder folder = new TableFolder(root.resolve(CONVERTED).resolve(key(table)));
    folder.markUsed(clock.instant());
    return folder;
  }

  /**
   * The folder for a copy. It is dropped only when a user says so.
   *
   * @param owner tells apart the copies of objects that have one name
   */
  public TableFolder copy(String object, String owner) {
    String readable = Texts.prefix(object.replaceAll("[^A-Za-z0-9_.]+", "_"), 80);
    return new TableFolder(
        root.resolve(COPIES).resolve(readable + "-" + key(object + "\n" + owner)));
  }

  public List<TableFolder> convertedFiles() {
    return folders(CONVERTED);
  }

  public List<TableFolder> copies() {
    return folders(COPIES);
  }

  /** A new place for an engine's temporary files. Those of engines that have ended are deleted. */
  public TableFolder newSpillFolder() {
    folders(SPILL).stream()
        .filter(folder -> folder.lastUsed().isBefore(clock.instant().minus(MEASURE_HOLDS)))
        .forEach(TableFolder::deleteIfIdle);
    return new TableFolder(root.resolve(SPILL).resolve(key(UUID.randomUUID().toString())));
  }

  /** What is left of the capacity beside converted files and copies. */
  public synchronized long freeBytes() {
    if (isMeasureOld()) {
      measure();
    }
    return Math.max(0, capacity - used.get());
  }

  /** As {@link #freeBytes}, but an old measure will do while a new one is taken. */
  public long spillBytes() {
    if (measuredAt.equals(Instant.MIN)) {
      return freeBytes();
    }
    if (isMeasureOld() && measuring.compareAndSet(false, true)) {
      Workers.execute(
          () -> {
            try {
              freeBytes();
            } finally {
              measuring.set(false);
            }
          });
    }
    return Math.max(0, capacity - used.get());
  }

  /**
   * Counts bytes that were just written. If the store is too full, converted files give way, the
   * least recently used first.
   *
   * @param spared folders that the caller still needs
   * @throws StoreFullException if that cannot make room; then none is dropped
   */
  public synchronized void account(long bytes, Set<TableFolder> spared) throws StoreFullException {
    long free = freeBytes();
    used.addAndGet(bytes);
    if (free < bytes) {
      measure();
      List<TableFolder> droppable = byLastUse(spared);
      if (used.get() - droppable.stream().mapToLong(TableFolder::bytes).sum() > capacity
          || !dropUntil(capacity, droppable)) {
        throw new StoreFullException(capacity >> 20);
      }
    }
  }

  /** Drops converted files until half of the store is free. Tells whether that made more room. */
  public synchronized boolean makeRoomToSpill(Set<TableFolder> spared) {
    measure();
    long before = used.get();
    dropUntil(capacity / 2, byLastUse(spared));
    return used.get() < before;
  }

  private boolean dropUntil(long most, List<TableFolder> droppable) {
    for (TableFolder folder : droppable) {
      long size = folder.bytes();
      if (used.get() > most && folder.deleteIfIdle()) {
        used.addAndGet(-size);
      }
    }
    return used.get() <= most;
  }

  private boolean isMeasureOld() {
    return measuredAt.isBefore(clock.instant().minus(MEASURE_HOLDS));
  }

  private void measure() {
    Instant now = clock.instant();
    convertedFiles().stream()
        .filter(folder -> folder.lastUsed().isBefore(now.minus(UNUSED_FILES_KEPT)))
        .forEach(TableFolder::deleteIfIdle);
    used.set(
        Stream.concat(convertedFiles().stream(), copies().stream())
            .mapToLong(TableFolder::bytes)
            .sum());
    measuredAt = now;
  }

  /** Each time is read once, since another process may change it during the sort. */
  private List<TableFolder> byLastUse(Set<TableFolder> spared) {
    return convertedFiles().stream()
        .filter(folder -> !spared.contains(folder))
        .map(folder -> Map.entry(folder, folder.lastUsed()))
        .sorted(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .toList();
  }

  private List<TableFolder> folders(String kind) {
    return Disk.list(root.resolve(kind)).stream()
        .filter(path -> OWN_FOLDER.matcher(String.valueOf(path.getFileName())).matches())
        .map(TableFolder::new)
        .toList();
  }

  private static Path prepare(Path folder) {
    try {
      return Disk.createPrivate(folder).toRealPath();
    } catch (IOException e) {
      LOG.debug("The store's folder cannot be made", e);
      return folder;
    }
  }
}
