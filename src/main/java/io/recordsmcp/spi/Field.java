package io.recordsmcp.spi;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A column of an object. The label and the note are empty where there is none.
 *
 * @param options the values of a choice, where all are known
 * @param note a unit, or anything else that a reader of its values must know
 * @param sample values that some records have, the commonest first, where not all are known
 * @param link what it joins to, where the vendor declares that
 */
public record Field(
    String name,
    DataType type,
    String label,
    List<String> options,
    Set<Trait> traits,
    String note,
    List<String> sample,
    Optional<Link> link) {
  /**
   * A field of another object of the same source. A STRUCT joins by its member of that name, and a
   * list by each element.
   */
  public record Link(String object, String field) {}

  public enum Trait {
    /** The vendor can filter on it. */
    FILTER,
    /** The vendor can sort on it. */
    SORT,
    /** The vendor can search in it. */
    SEARCH,
    /** Left out of {@code SELECT *} and searches, but there when named. */
    HIDDEN,
    /** The vendor may show its values masked. */
    MASKED,
    /**
     * Text that may stand for numbers or dates, but does not sort like them. Its note says more.
     */
    CASTABLE,
    /**
     * Text of a view that may be CASTABLE. Saying so would tell of the rows that the view hides.
     */
    MAYBE_CASTABLE,
    /** Text of a view that may compare by a collation, such as NOCASE. */
    COLLATED,
    /** A STRUCT that has more members than it lists. See {@link Source#drill}. */
    DRILLS,
    /**
     * A list of STRUCTs whose members other than {@code _id} cost requests. In a scan's request it
     * lacks this trait if none of those is read, and they may then be null.
     */
    COSTLY_MEMBERS,
    /** One of those that all the source's records have, whatever their author defined. */
    SYSTEM
  }

  public Field {
    options = List.copyOf(options);
    traits = Set.copyOf(traits);
    sample = List.copyOf(sample);
  }

  public Field(
      String name,
      DataType type,
      String label,
      List<String> options,
      Set<Trait> traits,
      String note) {
    this(name, type, label, options, traits, note, List.of(), Optional.empty());
  }

  public static Field of(String name, DataType type, Trait... traits) {
    return new Field(name, type, "", List.of(), Set.of(traits), "");
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  public Field with(Trait trait) {
    Set<Trait> more = EnumSet.of(trait);
    more.addAll(traits);
    return new Field(name, type, label, options, more, note, sample, link);
  }

  public Field without(Trait trait) {
    Set<Trait> fewer = new HashSet<>(traits);
    fewer.remove(trait);
    return new Field(name, type, label, options, fewer, note, sample, link);
  }

  public Field withType(DataType newType) {
    return new Field(name, newType, label, options, traits, note, sample, link);
  }

  public Field withLabel(String newLabel) {
    return new Field(name, type, newLabel, options, traits, note, sample, link);
  }

  public Field withNote(String newNote) {
    return new Field(name, type, label, options, traits, newNote, sample, link);
  }

  public Field withSample(List<String> values) {
    return new Field(name, type, label, options, traits, note, values, link);
  }

  public Field linkedTo(String object, String field) {
    return new Field(
        name, type, label, options, traits, note, sample, Optional.of(new Link(object, field)));
  }
}
