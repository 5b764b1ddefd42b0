package io.recordsmcp.source.files;

import io.recordsmcp.config.Section;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;

/** {@code type: demo}: invented records that need no set-up. */
public final class DemoSourceType implements SourceType {
  @Override
  public String name() {
    return "demo";
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly("type");
    return new DemoSource(context.zone());
  }
}
