package io.recordsmcp.cli;

import static io.recordsmcp.source.feishu.FakeGateway.failure;
import static io.recordsmcp.testing.FakeVendor.edited;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.Crm;
import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.Quirks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class DoctorTest {
  @TempDir Path home;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aVendorThatBehavesPassesAndNoValueOrSecretIsShown(boolean loose) throws IOException {
    try (FakeFeishu feishu =
        new FakeFeishu(new Quirks(loose, loose, loose), withoutDeleted(Crm.of(300)))) {
      Run run = doctor(feishu.settings(true));
      assertThat(run.out())
          .contains(
              "customer: 11 fields, 50 records read",
              "customer behaves as assumed: paging, AND, OR, AND inside OR, the search index, the"
                  + " listing of records, the total",
              "customer.revenue behaves as assumed: =, <>, <, <=, >, >=, IN, NOT IN, IS NULL, IS"
                  + " NOT NULL, ORDER BY",
              "All checks passed.")
          .doesNotContain("invented", "Customer ", "Oslo", "73847");
      assertThat(run.status()).isZero();
      assertThat(feishu.takeRequests()).hasSizeLessThan(300);
    }
  }

  @Test
  void aVendorThatMisreadsOrRefusesAnOperatorIsFoundOut() throws IOException {
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(300).objects())) {
      feishu.misbehave(
          (request, proper) -> {
            if (request.text().contains("\"contains\"")) {
              return failure(400, 2320001, "cannot use " + request.text());
            }
            return request.text().contains("greaterThanOrEquals")
                ? edited(
                    proper,
                    body ->
                        body.withObjectProperty("data")
                            .put("items", "[]")
                            .put("total", 0)
                            .put("has_more", false))
                : proper.get();
          });
      Run run = doctor(feishu.settings(false));
      assertThat(run.out())
          .contains(
              "DIFF  customer: score >= leaves out records that it should give, so the condition is"
                  + " applied here.",
              "DIFF  customer: city LIKE is refused, so the condition is applied here.",
              "Vendors differ from their documents in")
          .doesNotContain("Customer ", "fieldPath", "All checks passed");
      assertThat(run.status()).isZero();
    }
  }

  @Test
  void aMissingScopeSaysHowToMendItAndTheOtherSourcesAreStillChecked() throws IOException {
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, Crm.of(3).objects())) {
      feishu.misbehave(
          (request, proper) ->
              request.path().contains("/auth/")
                  ? proper.get()
                  : failure(400, 99991672, "Access denied"));
      Run run = doctor(feishu.settings(false));
      assertThat(run.out())
          .contains(
              "FAIL  customer: crm: The app lacks the scope app_engine:object.record:read",
              "ok    equipment:");
      assertThat(run.status()).isEqualTo(1);
    }
  }

  @Test
  void aBrokenFileIsNamedWithoutItsValues() throws IOException {
    Files.writeString(home.resolve("bare.json"), "{\"salary\": private}");
    Files.writeString(home.resolve("open.jsonl"), "{\"name\": \"private");
    Files.writeString(home.resolve("fake.parquet"), "private");
    Files.writeString(home.resolve("fake.xlsx"), "PK\3\4private");
    Run run = Run.of(home, Map.of("RECORDS_MCP_FILES", home.toString()), "doctor");
    assertThat(run.out())
        .contains("bare.json cannot be read: it is not valid JSON at line 1", "4 checks failed")
        .doesNotContain("private");
  }

  private static List<FakeObject> withoutDeleted(Crm crm) {
    crm.customers().deleted().clear();
    return crm.objects();
  }

  private Run doctor(String settings) throws IOException {
    String unpaced = settings.replace("namespace:", "requests_per_second: 9000, namespace:");
    return Run.of(
        home,
        Map.of(),
        "doctor",
        "--config",
        Files.writeString(
                home.resolve("c.yaml"), "sources: {crm: " + unpaced + ", demo: {type: demo}}")
            .toString());
  }
}
