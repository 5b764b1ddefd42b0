package io.recordsmcp.source.views;

import io.recordsmcp.config.Section;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.spi.View;
import io.recordsmcp.spi.ViewSource;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.List;

/** A statement is checked only when its view is used, so a wrong one stops nothing else. */
public final class ViewsSourceType implements SourceType {
  @Override
  public String name() {
    return "views";
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly("type", "views");
    Section views = settings.section("views");
    if (views.keys().isEmpty()) {
      throw settings.invalid("views", "a value is required, as in {open_faults: {sql: SELECT …}}.");
    }
    UniqueNames names = new UniqueNames();
    List<ObjectSummary> objects = new ArrayList<>();
    for (String name : views.keys()) {
      if (name.isBlank() || !names.claim(name).equals(name)) {
        throw views.invalid(name, "a view needs a name that no other has in any letter case.");
      }
      Section view = views.section(name);
      view.allowOnly("sql", "description");
      String description =
          Texts.oneLine(view.optionalText("description").orElse(""), Integer.MAX_VALUE);
      objects.add(new View(view.text("sql"), description).named(name));
    }
    return new ViewSource(objects);
  }
}
