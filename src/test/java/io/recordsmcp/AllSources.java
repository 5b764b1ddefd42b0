package io.recordsmcp;

import io.recordsmcp.source.adobe.FakeReactor;
import io.recordsmcp.source.adobe.Tags;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Plant;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.source.feishu.base.FakeBase;
import io.recordsmcp.source.feishu.base.Projects;
import io.recordsmcp.source.feishu.search.FakeConnectors;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.FakeVendor;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Every vendor's fake, under the names that the docs use. */
final class AllSources implements AutoCloseable {
  private final Crm crm = Crm.of(620);
  private final Site site = Plant.of(190, 56);
  private final Tags tags = Tags.company();
  private final Projects projects = new Projects(60);
  private final FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, crm.objects());
  private final FakeCaoliao caoliao = new FakeCaoliao(site);
  private final FakeReactor reactor = new FakeReactor(tags);
  private final FakeConnectors connectors = new FakeConnectors();
  private final FakeBase base = projects.serve();

  String configuration() {
    return "sources: {crm: %s, site: %s, tags: %s, kb: %s, ops: %s, demo: {type: demo}}\n"
        .formatted(
            feishu.settings(true),
            caoliao.settings(),
            reactor.settings(),
            connectors.settings(),
            base.settings());
  }

  List<FakeVendor> vendors() {
    return List.of(feishu, caoliao, reactor, connectors, base);
  }

  /** Sorted by source, so that a seed always gives the same statements. */
  Map<String, List<ExpectedTable>> expected() {
    return new TreeMap<>(
        Map.of(
            "crm",
            crm.expected(true),
            "site",
            Plant.expected(site, Set.of()),
            "tags",
            tags.expected(),
            "kb",
            List.of(connectors.tickets()),
            "ops",
            projects.expected(true)));
  }

  @Override
  public void close() {
    vendors().forEach(FakeVendor::close);
  }
}
