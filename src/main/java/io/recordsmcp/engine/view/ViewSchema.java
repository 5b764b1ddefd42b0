package io.recordsmcp.engine.view;

import static java.util.stream.Collectors.toCollection;

import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.syntax.Expression;
import io.recordsmcp.engine.syntax.Expression.Column;
import io.recordsmcp.engine.syntax.Lineage;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.view.BoundView.ViewColumn;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.spi.View;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Works out a view's fields. What the objects below say of theirs may quote any of their values, so
 * it passes only to a caller who could read those.
 */
public final class ViewSchema {
  private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\(38,(\\d+)\\)");
  private static final Pattern CALL =
      Pattern.compile("(?s)(?:main\\.)?\"?([a-z][a-z_]*?)(?:_star)?\"?\\(.*");

  private final Statement statement;
  private final List<Table> tables;
  private final Lineage lineage;
  private final boolean disclosed;
  private final Set<String> selected;
  private final List<Field> fieldsBelow;

  public ViewSchema(Statement statement, List<Table> tables, Lineage lineage, boolean disclosed) {
    this.statement = statement;
    this.tables = tables;
    this.lineage = lineage;
    this.disclosed = disclosed;
    this.selected = statement.selectedNames();
    this.fieldsBelow = tables.stream().flatMap(table -> table.schema().fields().stream()).toList();
  }

  public ObjectSchema of(ObjectRef object, List<ResultTable.Column> result) {
    UniqueNames names = new UniqueNames();
    List<Field> fields = new ArrayList<>();
    Map<String, ViewColumn> columns = new HashMap<>();
    String title = "";
    for (int position = 0; position < result.size(); position++) {
      if (isThereOnlyForACondition(result.get(position).name())) {
        continue;
      }
      String name = names.claim(name(result.get(position).name()));
      Expression value =
          position < lineage.columns().size()
              ? lineage.columns().get(position)
              : new Expression.Opaque();
      Field field = field(name, result.get(position).type(), value);
      Optional<Target> origin =
          value instanceof Column column && BoundView.isOfRecords(statement)
              ? Optional.of(column.origins().get(0).target())
              : Optional.empty();
      columns.put(name, new ViewColumn(position, !(value instanceof Expression.Opaque), origin));
      fields.add(name.equals(ObjectSchema.ID) ? 0 : fields.size(), field);
      title =
          origin.filter(target -> target.is(tables.get(0).schema().titleField())).isPresent()
              ? name
              : title;
    }
    if (!columns.containsKey(ObjectSchema.ID)) {
      fields.add(
          0,
          Field.of(ObjectSchema.ID, Scalar.BIGINT)
              .withNote("a digest of the row's values; equal rows share it"));
    }
    View view = (View) object.summary().handle();
    return new ObjectSchema(
        object.summary().name(),
        view.description(),
        fields,
        title.isEmpty() ? firstText(fields) : title,
        disclosed ? List.of("A view: " + Texts.oneLine(view.sql(), 1_000)) : List.of(),
        List.of(),
        new BoundView(statement, tables, result.size(), Map.copyOf(columns), disclosed));
  }

  /** A star gives a hidden field too once the statement names it anywhere, as in WHERE. */
  private boolean isThereOnlyForACondition(String name) {
    String unnumbered = name.replaceFirst("_\\d+$", "");
    List<Field> named =
        fieldsBelow.stream()
            .filter(
                field ->
                    field.name().equalsIgnoreCase(name)
                        || field.name().equalsIgnoreCase(unnumbered))
            .toList();
    return !selected.contains(Texts.fold(name))
        && !named.isEmpty()
        && named.stream().allMatch(field -> field.has(Trait.HIDDEN));
  }

  /** DuckDB names a column that has no name by its SQL, which is part of the view's text. */
  private String name(String given) {
    if (given.equalsIgnoreCase(ObjectSchema.ID)) {
      return ObjectSchema.ID;
    }
    if (given.matches("[^('\\[{]+")
        || selected.contains(Texts.fold(given))
        || fieldsBelow.stream().anyMatch(field -> field.name().equals(given))) {
      return given;
    }
    Matcher call = CALL.matcher(given);
    return call.matches() ? call.group(1) : "value";
  }

  private Field field(String name, String sql, Expression value) {
    DataType type = type(sql);
    if (value instanceof Expression.OfPeriod period) {
      return below(period.column()).has(Trait.FILTER)
          ? Field.of(name, type, Trait.FILTER)
          : Field.of(name, type);
    }
    if (!(value instanceof Column column)) {
      boolean collated =
          statement.hasCollation()
              || fieldsBelow.stream().anyMatch(below -> below.has(Trait.COLLATED));
      return collated && sql.contains("VARCHAR")
          ? Field.of(name, type, Trait.COLLATED)
          : Field.of(name, type);
    }
    Field below = below(column);
    boolean values = disclosed || BoundView.keepsEveryRow(statement, tables);
    Set<Trait> traits =
        below.traits().stream()
            .filter(
                trait ->
                    trait == Trait.FILTER
                        || trait == Trait.MASKED
                        || trait == Trait.MAYBE_CASTABLE
                        || (trait == Trait.CASTABLE && values)
                        || trait == Trait.COLLATED
                        || (trait == Trait.SORT && BoundView.isOfRecords(statement)))
            .collect(toCollection(HashSet::new));
    if (!values && column.type() == Scalar.VARCHAR && !name.equals(ObjectSchema.ID)) {
      traits.add(Trait.MAYBE_CASTABLE);
    }
    Target target = column.origins().get(0).target();
    // A condition on a linked record's field adds that member to the link, which must not show it.
    DataType declared = declaredType(below.type(), target.members()).orElse(column.type());
    if (!target.members().isEmpty() || column.origins().size() > 1) {
      return new Field(name, declared, "", List.of(), traits, "");
    }
    return new Field(
            name,
            declared,
            disclosed ? below.label() : "",
            values ? below.options() : List.of(),
            traits,
            disclosed ? below.note() : "")
        .withSample(values ? below.sample() : List.of());
  }

  private Field below(Column column) {
    Expression.Origin origin = column.origins().get(0);
    return tables
        .get(lineage.reads().get(origin.read()).table())
        .schema()
        .field(origin.target().field())
        .orElseThrow();
  }

  private static Optional<DataType> declaredType(DataType type, List<String> members) {
    if (members.isEmpty()) {
      return Optional.of(type);
    }
    return type instanceof DataType.Struct struct
        ? struct
            .member(members.get(0))
            .flatMap(member -> declaredType(member.type(), members.subList(1, members.size())))
        : Optional.empty();
  }

  private static DataType type(String sql) {
    if (sql.endsWith("[]")) {
      return new DataType.ListOf(type(sql.substring(0, sql.length() - 2)));
    }
    Matcher decimal = DECIMAL.matcher(sql);
    if (decimal.matches()) {
      return new DataType.Decimal(Integer.parseInt(decimal.group(1)));
    }
    return Arrays.stream(Scalar.values())
        .filter(scalar -> scalar.sql().equals(sql))
        .map(DataType.class::cast)
        .findFirst()
        .orElse(sql.matches("\"?NULL\"?|ENUM.*") ? Scalar.VARCHAR : new DataType.Other(sql));
  }

  private static String firstText(List<Field> fields) {
    return fields.stream()
        .skip(1)
        .filter(field -> field.type() == Scalar.VARCHAR)
        .map(Field::name)
        .findFirst()
        .orElse("");
  }
}
