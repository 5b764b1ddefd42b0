package io.recordsmcp.engine.plan;

import io.recordsmcp.engine.syntax.TableUse.Scope;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Tells whether the names in a column reference certainly mean a field of one table. */
record ColumnResolver(String alias, String source, List<Field> fields, Scope scope) {
  record Resolved(Target target, DataType type, Field field) {}

  Optional<Resolved> resolve(List<String> written) {
    boolean withSource =
        written.size() > 2
            && written.get(0).equalsIgnoreCase(source)
            && written.get(1).equalsIgnoreCase(alias);
    List<String> names = withSource ? written.subList(1, written.size()) : written;
    if (names.isEmpty()) {
      return Optional.empty();
    }
    String first = Texts.fold(names.get(0));
    if (names.size() > 1 && scope.aliases().contains(first)) {
      return first.equalsIgnoreCase(alias)
          ? field(names.subList(1, names.size()))
          : Optional.empty();
    }
    return scope.natural() || scope.merged().contains(first) ? Optional.empty() : field(names);
  }

  private Optional<Resolved> field(List<String> names) {
    Optional<Field> field =
        fields.stream()
            .filter(candidate -> candidate.name().equalsIgnoreCase(names.get(0)))
            .findFirst();
    if (field.isEmpty()) {
      return Optional.empty();
    }
    DataType type = field.get().type();
    List<String> members = new ArrayList<>();
    for (String name : names.subList(1, names.size())) {
      Optional<DataType.Member> member =
          type instanceof DataType.Struct struct ? struct.member(name) : Optional.empty();
      if (member.isEmpty()) {
        return Optional.empty();
      }
      members.add(member.get().name());
      type = member.get().type();
    }
    return Optional.of(new Resolved(new Target(field.get().name(), members), type, field.get()));
  }
}
