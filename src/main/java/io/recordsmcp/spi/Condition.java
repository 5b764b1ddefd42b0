package io.recordsmcp.spi;

import java.util.List;
import java.util.stream.Stream;

/**
 * A condition that rows must meet, with SQL's meaning: text compares by exact letter case, and a
 * null meets nothing but {@link IsNull}. Negations are already moved into the leaves. Values are
 * never null, and have the Java class of the field's {@link DataType}.
 */
public sealed interface Condition {
  /** A field, or a member inside it, spelt as in the schema. */
  record Target(String field, List<String> members) {
    public Target {
      members = List.copyOf(members);
    }

    public static Target of(String field, String... members) {
      return new Target(field, List.of(members));
    }

    /** Whether this is that field itself. */
    public boolean is(String fieldName) {
      return members.isEmpty() && field.equals(fieldName);
    }
  }

  enum Operator {
    EQUAL,
    NOT_EQUAL,
    LESS,
    LESS_OR_EQUAL,
    GREATER,
    GREATER_OR_EQUAL
  }

  sealed interface Leaf extends Condition {
    Target target();

    /** Whether it asks for one of its {@link #constants}, as the value or as an element. */
    default boolean isEquality() {
      return this instanceof HasElement
          || (this instanceof In in && !in.negated())
          || (this instanceof Comparison comparison && comparison.operator() == Operator.EQUAL);
    }

    /** Whether it asks for a value that is none of its {@link #constants}. */
    default boolean isInequality() {
      return (this instanceof In in && in.negated())
          || (this instanceof Comparison comparison && comparison.operator() == Operator.NOT_EQUAL);
    }

    /** The values that it tests for. */
    default List<Object> constants() {
      if (this instanceof Comparison comparison) {
        return List.of(comparison.value());
      }
      if (this instanceof Contains contains) {
        return List.of(contains.part());
      }
      if (this instanceof HasElement has) {
        return List.of(has.element());
      }
      return this instanceof In in ? in.values() : List.of();
    }
  }

  record Comparison(Target target, Operator operator, Object value) implements Leaf {}

  record In(Target target, List<Object> values, boolean negated) implements Leaf {}

  record IsNull(Target target, boolean negated) implements Leaf {}

  /** The text holds this part. */
  record Contains(Target target, String part, boolean ignoreCase) implements Leaf {}

  /** The list holds this element. */
  record HasElement(Target target, Object element) implements Leaf {}

  record And(List<Condition> parts) implements Condition {}

  record Or(List<Condition> parts) implements Condition {}

  /** The conditions that must all hold for this one to hold. */
  static List<Condition> conjuncts(Condition condition) {
    return condition instanceof And and ? and.parts() : List.of(condition);
  }

  static Stream<Leaf> leaves(Condition condition) {
    if (condition instanceof Leaf leaf) {
      return Stream.of(leaf);
    }
    return (condition instanceof Or or ? or.parts() : conjuncts(condition))
        .stream().flatMap(Condition::leaves);
  }
}
