package io.recordsmcp.spi;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One record's values, in the order of the fields that were asked for. */
public record Row(List<@Nullable Object> values) {
  public Row {
    values = Collections.unmodifiableList(values);
  }

  public @Nullable Object get(int index) {
    return values.get(index);
  }
}
