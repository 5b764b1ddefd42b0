package io.recordsmcp.spi;

import java.util.List;
import java.util.Set;

/**
 * A column of an object. The label and the note are empty where there is none.
 *
 * @param options the values of a choice, where all are known
 * @param note a unit, or anything else that a reader of its values must know
 */
public record Field(
    String name,
    DataType type,
    String label,
    List<String> options,
    Set<Trait> traits,
    String note) {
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
    /** A STRUCT that has more members than it lists. See {@link Source#drill}. */
    DRILLS
  }

  public Field {
    options = List.copyOf(options);
    traits = Set.copyOf(traits);
  }

  public static Field of(String name, DataType type, Trait... traits) {
    return new Field(name, type, "", List.of(), Set.of(traits), "");
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  public Field withType(DataType newType) {
    return new Field(name, newType, label, options, traits, note);
  }

  public Field withLabel(String newLabel) {
    return new Field(name, type, newLabel, options, traits, note);
  }

  public Field withNote(String newNote) {
    return new Field(name, type, label, options, traits, newNote);
  }
}
