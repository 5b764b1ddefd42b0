package io.recordsmcp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.engine.copy.Ledger;
import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.testing.TestStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class SyncCommandTest {
  @TempDir Path home;

  @Test
  void copiesListsUpdatesAndDeletes() throws IOException {
    try (Ledger ledger = new Ledger(300)) {
      Path store = home.resolve("store");
      configure(ledger.configuration(store, "", ""));
      assertThat(run("sync").out()).startsWith("There are no copies");

      Run first = run("sync", "site.D8", "site.nothing");
      assertThat(first.out()).matches("site.repairs: 300 records, as of \\d\\d:\\d\\d\n");
      assertThat(first.err()).contains("[########################]", "Unknown object \"nothing\"");
      assertThat(first.status()).isOne();

      ledger.delete(3);
      assertThat(run("sync").out()).startsWith("site.repairs: 299 records");
      assertThat(run("sync", "--list").out())
          .contains("299 records", TestStores.files(store, ".parquet").get(0).toString())
          .doesNotContain("not used");

      configure(ledger.configuration(store, "", "").replace(FakeCaoliao.KEY, "another-key"));
      assertThat(run("sync", "--list").out()).contains("299 records", "not used");
      assertThat(run("sync", "--delete").status()).isEqualTo(Main.MISUSE);
      assertThat(run("sync", "--delete", "sit").err()).startsWith("There is no copy of sit.");
      assertThat(run("sync", "--delete", "site").out())
          .startsWith("Deleted the copy of site.repairs");
      assertThat(store.resolve("copies")).isEmptyDirectory();
    }
  }

  private void configure(String yaml) throws IOException {
    Files.writeString(home.resolve("config.yaml"), yaml);
  }

  private Run run(String... words) {
    return Run.of(
        home,
        Map.of("TERM", "xterm", "RECORDS_MCP_CONFIG", home.resolve("config.yaml").toString()),
        words);
  }
}
