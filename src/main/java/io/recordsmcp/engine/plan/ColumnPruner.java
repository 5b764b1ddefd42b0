package io.recordsmcp.engine.plan;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.engine.syntax.ElementUses;
import io.recordsmcp.engine.syntax.Statement;
import io.recordsmcp.engine.syntax.TableUse;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the fields that a statement needs of a table. A name counts wherever it stands: reading a
 * column too many is harmless, and name resolution stays DuckDB's job.
 */
public final class ColumnPruner {
  private static final int DEEPEST_DRILL = 6;

  private final List<List<String>> paths;
  private final Set<String> mentioned;
  private final Set<String> aliases;
  private final Set<String> objectAliases;
  private final Statement statement;
  private final Call call;
  private final Set<String> notes = new LinkedHashSet<>();

  public ColumnPruner(Statement statement, Call call) {
    // Longest first: owner.team._name must make team a STRUCT before owner.team could make it text.
    this.paths =
        statement.columnPaths().stream()
            .sorted(Comparator.comparingInt(path -> -path.size()))
            .toList();
    this.mentioned = paths.stream().flatMap(List::stream).map(Texts::fold).collect(toSet());
    this.aliases = statement.aliases();
    this.objectAliases =
        statement.tables().stream().map(use -> Texts.fold(use.alias())).collect(toSet());
    this.statement = statement;
    this.call = call;
  }

  /**
   * The fields to read, {@code _id} first.
   *
   * @param alsoNeeded names of fields to read although the statement does not mention them
   */
  public List<Field> of(TableUse use, Table table, List<String> alsoNeeded) {
    boolean rowAsValue =
        table.schema().field(use.alias()).isEmpty()
            && paths.stream().anyMatch(path -> isRowOf(use, path));
    return table.schema().fields().stream()
        .filter(
            field ->
                field.name().equals(ObjectSchema.ID)
                    || mentioned.contains(Texts.fold(field.name()))
                    || alsoNeeded.contains(field.name())
                    || ((use.everyColumn() || rowAsValue) && !field.has(Field.Trait.HIDDEN)))
        .map(field -> field.has(Field.Trait.DRILLS) ? drilled(field, use, table) : field)
        .map(
            field ->
                use.everyColumn() || rowAsValue || alsoNeeded.contains(field.name())
                    ? field
                    : cheapest(field))
        .toList();
  }

  /** What a reader must know about the columns handed out so far. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  private Field cheapest(Field field) {
    return field.has(Field.Trait.COSTLY_MEMBERS)
            && new ElementUses(statement, ObjectSchema.ID).readsNoOtherMemberOf(field.name())
        ? field.without(Field.Trait.COSTLY_MEMBERS)
        : field;
  }

  private static boolean isRowOf(TableUse use, List<String> path) {
    return path.get(path.size() - 1).equalsIgnoreCase(use.alias());
  }

  private Field drilled(Field field, TableUse use, Table table) {
    DataType type = field.type();
    for (List<String> path : paths) {
      List<String> names = withoutTable(path, use);
      if (names.size() > 1
          && names.size() <= DEEPEST_DRILL
          && names.get(0).equalsIgnoreCase(field.name())) {
        type = extend(type, List.of(), names.subList(1, names.size()), field, table);
      }
    }
    return field.withType(type);
  }

  /** Empty when the path belongs to another table. */
  private List<String> withoutTable(List<String> path, TableUse use) {
    if (path.size() > 2
        && path.get(0).equalsIgnoreCase(use.source())
        && path.get(1).equalsIgnoreCase(use.object())) {
      return path.subList(2, path.size());
    }
    String first = Texts.fold(path.get(0));
    if (!aliases.contains(first)) {
      return path;
    }
    boolean mayBeOurs = first.equalsIgnoreCase(use.alias()) || !objectAliases.contains(first);
    return mayBeOurs ? path.subList(1, path.size()) : List.of();
  }

  private DataType extend(
      DataType type, List<String> above, List<String> below, Field field, Table table) {
    if (below.isEmpty() || !(type instanceof Struct struct)) {
      return type;
    }
    Member member =
        struct.member(below.get(0)).orElseGet(() -> newMember(above, below, field, table));
    DataType extended =
        extend(
            member.type(),
            append(above, member.name()),
            below.subList(1, below.size()),
            field,
            table);
    List<Member> members = new ArrayList<>(struct.members());
    if (!members.contains(member)) {
      members.add(member);
    }
    members.set(members.indexOf(member), new Member(member.name(), extended));
    return new Struct(members);
  }

  private Member newMember(List<String> above, List<String> below, Field field, Table table) {
    List<String> path = append(above, below.get(0));
    Optional<Member> known = table.source().drill(table.schema(), field, path, call);
    if (known.isEmpty() && below.size() == 1) {
      notes.add(
          "The type of %s.%s is unknown, so it compares and sorts as text."
              .formatted(field.name(), String.join(".", path)));
    }
    return known.orElse(new Member(below.get(0), below.size() == 1 ? Scalar.VARCHAR : Struct.of()));
  }

  private static List<String> append(List<String> names, String name) {
    return Stream.concat(names.stream(), Stream.of(name)).toList();
  }
}
