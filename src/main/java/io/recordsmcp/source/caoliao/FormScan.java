package io.recordsmcp.source.caoliao;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.OptionalLong;
import tools.jackson.databind.JsonNode;

/** Forms are few, and only the whole list can be checked for gaps, so it is one page. */
record FormScan(FormList forms, ScanRequest request) implements Scan {
  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    List<JsonNode> all = forms.all(call);
    PageBuilder page = new PageBuilder(request);
    all.forEach(
        form -> page.add(field -> JsonValues.read(FormList.value(form, field), field.type())));
    return page.build(OptionalLong.of(all.size()), List.of());
  }
}
