package io.recordsmcp.spi;

import io.recordsmcp.call.Call;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/**
 * A system that holds records. It is called from many threads, and fails with a {@link
 * RecordsException} that tells the caller what to do.
 *
 * <p>A source that ignores every condition, order and keyword of a {@link ScanRequest} is already
 * correct: the engine does whatever the source does not. The catalog caches what {@link #objects}
 * and {@link #describe} return, so a source keeps what it needs later in their handles.
 */
public interface Source {
  List<ObjectSummary> objects(Call call);

  /** Objects that belong to a listed one. They are found by their names, but not listed. */
  default List<ObjectSummary> companions(ObjectSummary object) {
    return List.of();
  }

  ObjectSchema describe(ObjectSummary object, Call call);

  /**
   * Sentences for the first line of every answer from this object: what it is known to leave out.
   */
  default List<String> omissions(ObjectSchema object) {
    return List.of();
  }

  /**
   * Decides what the vendor will do of this request, as far as is known. It makes no request, and
   * throws if the vendor cannot list the records asked for.
   */
  Scan plan(ScanRequest request);

  /**
   * The scan to read. Opening it may make requests, to prove what it promises, so it may promise
   * less than the planned one. Its promises never change: it throws a {@link RestartScanException}
   * instead.
   */
  default Scan open(ScanRequest request, Restarts restarts, Call call) {
    return plan(request);
  }

  /**
   * Sees the objects that one statement reads of this remote source, and the fields that it reads
   * of them. It makes no request. It gives caveats if joining those may give a wrong answer, and
   * throws if it could give no other.
   *
   * @param compared the names, in lower case, that it does more with than show them
   */
  default List<String> checkTogether(
      List<ObjectSchema> objects, List<Field> fields, Set<String> compared) {
    return List.of();
  }

  /**
   * Whether reading costs no request. Nothing of a local source is cached, or read only in part.
   */
  default boolean isLocal() {
    return false;
  }

  /** Present for a table of a local source that is worth converting. */
  default Optional<LocalTable> localTable(ObjectSchema object) {
    return Optional.empty();
  }

  /** Whether {@link #describe} costs no request, so that all objects can be described at will. */
  default boolean describesFreely() {
    return isLocal();
  }

  /** When false, a search over everything passes this source by without listing its objects. */
  default boolean offersSearch() {
    return true;
  }

  /** What a reader of the object list must know about this source. */
  default List<String> notes() {
    return List.of();
  }

  /**
   * The name and type of a member that a {@link Field.Trait#DRILLS} field does not list: {@code
   * [_email]} of {@code owner}. The engine then asks for the field with that member in its type.
   * Empty when the source cannot know; the member is then read as text.
   */
  default Optional<DataType.Member> drill(
      ObjectSchema object, Field field, List<String> members, Call call) {
    return Optional.empty();
  }

  /** The vendor's own markdown for a whole record, if it has any. */
  default Optional<String> markdown(ObjectSchema object, Object id, Call call) {
    return Optional.empty();
  }

  /** The vendor's own JSON-LD for a whole record, if it has any, as the vendor sent it. */
  default Optional<ObjectNode> jsonLd(ObjectSchema object, Object id, Call call) {
    return Optional.empty();
  }

  /** How a copy of this object is kept up to date. Empty if its records cannot all be listed. */
  default Optional<Copying> copying(ObjectSchema object) {
    return Optional.of(Copying.ofVisibleFields(object, new Copying.Untracked()));
  }

  /** While the vendor accepts far fewer requests than it usually does: a sentence that says so. */
  default Optional<String> slowdown() {
    return Optional.empty();
  }
}
