package io.recordsmcp.engine.copy;

import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.store.Store;
import io.recordsmcp.store.TableFolder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A copy as it lies in the store, whether or not the configuration still has its source.
 *
 * @param object its name with its source's, or its folder's where that is not known
 * @param unfinished how many records a full read that has begun has read
 */
public record StoredCopy(
    String object, TableFolder folder, Optional<CopyManifest> manifest, OptionalLong unfinished) {
  public static List<StoredCopy> allIn(Store store) {
    return store.copies().stream().map(StoredCopy::in).toList();
  }

  /**
   * Its source, if that still has the address and credential with which it was made, and uses
   * copies.
   */
  public Optional<NamedSource> source(List<NamedSource> sources, Copies copies) {
    return sources.stream()
        .filter(source -> copies.folder(source, objectName()).equals(Optional.of(folder)))
        .findFirst();
  }

  public String objectName() {
    return object.substring(object.indexOf('.') + 1);
  }

  /** Whether it is finished, and its object has this name or alias. */
  boolean isCalled(String name) {
    return manifest
        .filter(
            finished ->
                objectName().equalsIgnoreCase(name)
                    || finished.aliases().stream().anyMatch(name::equalsIgnoreCase))
        .isPresent();
  }

  private static StoredCopy in(TableFolder folder) {
    Optional<CopyManifest> manifest = CopyManifest.readFrom(folder);
    Optional<Draft> draft = Draft.readFrom(folder);
    String object =
        manifest
            .map(CopyManifest::object)
            .or(() -> draft.map(Draft::object))
            .orElse(String.valueOf(folder.path().getFileName()).replaceFirst("-\\w+$", ""));
    return new StoredCopy(
        object,
        folder,
        manifest,
        draft.stream().mapToLong(begun -> begun.staged().rows()).findFirst());
  }
}
