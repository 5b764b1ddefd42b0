package io.recordsmcp.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.recordsmcp.call.Call;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * One table's place in the store: its manifests, data files and locks. It is made at the first
 * write.
 */
public record TableFolder(Path path) {
  private static final String PARQUET = ".parquet";
  private static final Duration TURN = Duration.ofMillis(50);

  /** A file is read through once, and again only if it looks touched. */
  private static final Cache<List<Object>, Boolean> VERIFIED =
      Caffeine.newBuilder().maximumSize(10_000).build();

  /** Empty if the manifest is missing, damaged, or not of this type. */
  public <T> Optional<T> read(String manifest, Class<T> type) {
    return Disk.read(path.resolve(manifest)).flatMap(text -> Manifests.parse(text, type));
  }

  /** Replaces a manifest atomically. After a loss of power it may be damaged. */
  public void write(String manifest, Object content) throws IOException {
    Disk.replace(path.resolve(manifest), Manifests.print(content), false);
  }

  /** As {@link #write}, for what would be costly to make again: the files reach the disk first. */
  public void commit(String manifest, Object content, DataFile file) throws IOException {
    Disk.flush(path.resolve(file.name()));
    Disk.replace(path.resolve(manifest), Manifests.print(content), true);
  }

  /** A name that no file has had, for one that will soon be sealed or deleted. */
  public Path newFile() throws IOException {
    return Disk.createPrivate(path).resolve(UUID.randomUUID() + Disk.TEMPORARY);
  }

  /** Gives a finished file its suffix, so that other engines never see half of one. */
  public DataFile seal(Path file) throws IOException {
    return DataFile.of(
        Files.move(
            file, path.resolve(UUID.randomUUID() + PARQUET), StandardCopyOption.ATOMIC_MOVE));
  }

  /** Whether the file is there with the bytes that it was written with. */
  public boolean holds(DataFile expected) {
    try {
      Path file = path.resolve(expected.name());
      List<Object> state =
          List.of(file, expected, Files.size(file), Files.getLastModifiedTime(file));
      if (VERIFIED.getIfPresent(state) == null && DataFile.of(file).equals(expected)) {
        VERIFIED.put(state, true);
      }
      return VERIFIED.getIfPresent(state) != null;
    } catch (IOException | InvalidPathException missing) {
      return false;
    }
  }

  /** After a read has failed, the next {@link #holds} reads each file through again. */
  public static void distrustAll() {
    VERIFIED.invalidateAll();
  }

  public Optional<Lock> tryLock(String job) throws IOException {
    return Lock.tryAcquire(Disk.createPrivate(path).resolve(job + Lock.SUFFIX));
  }

  /** Waits for the lock, and runs {@code meanwhile} now and then. */
  public Lock lock(String job, Call call, Runnable meanwhile) throws IOException {
    Optional<Lock> lock = tryLock(job);
    while (lock.isEmpty()) {
      meanwhile.run();
      call.pause(TURN);
      lock = tryLock(job);
    }
    return lock.get();
  }

  /**
   * Deletes all other data files, and what a writer left unfinished. Only for the one who may write
   * them.
   */
  public void keepOnly(List<DataFile> files) {
    for (Path file : Disk.list(path)) {
      String name = String.valueOf(file.getFileName());
      if ((name.endsWith(PARQUET) || name.endsWith(Disk.TEMPORARY))
          && files.stream().noneMatch(kept -> kept.name().equals(name))) {
        Disk.delete(file);
      }
    }
  }

  public boolean has(String name) {
    return Files.exists(path.resolve(name));
  }

  public void delete(String name) {
    Disk.delete(path.resolve(name));
  }

  /** Deletes the whole folder, unless one of its locks is held. Tells whether it is gone. */
  public boolean deleteIfIdle() {
    return deleteHolding(
        Disk.list(path).stream().filter(file -> file.toString().endsWith(Lock.SUFFIX)).toList());
  }

  public long bytes() {
    return Disk.bytes(path);
  }

  void markUsed(Instant now) {
    path.toFile().setLastModified(now.toEpochMilli());
  }

  Instant lastUsed() {
    return Instant.ofEpochMilli(path.toFile().lastModified());
  }

  private boolean deleteHolding(List<Path> locks) {
    if (locks.isEmpty()) {
      Disk.delete(path);
      return !Files.exists(path);
    }
    try (Lock lock = Lock.tryAcquire(locks.get(0)).orElse(null)) {
      return lock != null && deleteHolding(locks.subList(1, locks.size()));
    } catch (IOException readOnly) {
      return false;
    }
  }
}
