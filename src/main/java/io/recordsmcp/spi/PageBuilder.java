package io.recordsmcp.spi;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects a page so that no value fails its row, and none is lost unsaid. */
public final class PageBuilder {
  /** Gives a field's value in the Java class of its type. */
  @FunctionalInterface
  public interface Cells {
    @Nullable Object valueOf(Field field);
  }

  private final ScanRequest request;
  private final List<Row> rows = new ArrayList<>();
  private final Set<String> caveats = new LinkedHashSet<>();

  public PageBuilder(ScanRequest request) {
    this.request = request;
  }

  public void add(Cells cells) {
    List<@Nullable Object> values = new ArrayList<>(request.fields().size());
    for (Field field : request.fields()) {
      try {
        values.add(cells.valueOf(field));
      } catch (UnreadableValueException e) {
        values.add(null);
        caveat(
            "Some values of %s.%s do not fit its type and count as NULL."
                .formatted(request.object().name(), field.name()));
      }
    }
    rows.add(new Row(values));
  }

  public int size() {
    return rows.size();
  }

  public void caveat(String sentence) {
    caveats.add(sentence);
  }

  public Page build(OptionalLong total, List<String> next) {
    return new Page(rows, total, next, List.copyOf(caveats));
  }
}
