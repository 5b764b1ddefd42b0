package io.recordsmcp.source.adobe;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import java.util.List;

/** Where a column's value comes from, and how Reactor's search matches it. */
enum FieldKind {
  ID(Scalar.VARCHAR, Trait.FILTER),
  /** The id of the property, the one relationship that search is known to filter on. */
  PROPERTY(Scalar.VARCHAR, Trait.FILTER),
  RELATIONSHIP(Scalar.VARCHAR),
  /** Matched whole or by terms: Adobe's pages say both. */
  NAME(Scalar.VARCHAR, Trait.FILTER, Trait.SEARCH),
  /** Matched by parts of terms, in any letter case. */
  TEXT(Scalar.VARCHAR, Trait.FILTER, Trait.SEARCH),
  /** Matched as text is, but too long or too free in form to ask for by its whole value. */
  DOCUMENT(Scalar.VARCHAR, Trait.SEARCH),
  /** Matched whole, by exact letter case. */
  CODE(Scalar.VARCHAR, Trait.FILTER),
  /** Text that replies hold, but that the index is not known to. */
  UNINDEXED(Scalar.VARCHAR),
  INTEGER(Scalar.BIGINT, Trait.FILTER),
  REVISION(Scalar.BIGINT, Trait.FILTER, Trait.SORT),
  /** A time that every resource has, so that it sorts with no doubt about nulls. */
  REQUIRED_TIME(Scalar.TIMESTAMPTZ, Trait.SORT),
  TIME(Scalar.TIMESTAMPTZ),
  DECIMAL(Scalar.DOUBLE),
  FLAG(Scalar.BOOLEAN),
  TEXTS(new ListOf(Scalar.VARCHAR)),
  JSON(Scalar.JSON),
  OTHER_ATTRIBUTES(Scalar.JSON),
  META(Scalar.JSON),
  REFERENCES(new ListOf(Scalar.VARCHAR)),
  RULE(Scalar.VARCHAR, Trait.FILTER),
  RULES(new ListOf(Scalar.VARCHAR), Trait.FILTER);

  @SuppressWarnings("ImmutableEnumChecker") // Every DataType is immutable.
  private final Field model;

  FieldKind(DataType type, Trait... traits) {
    this.model = Field.of("", type, traits);
  }

  Column named(String name, String... options) {
    return new Column(
        this, new Field(name, model.type(), "", List.of(options), model.traits(), ""));
  }
}
