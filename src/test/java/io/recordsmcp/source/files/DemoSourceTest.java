package io.recordsmcp.source.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.spi.Source;
import java.nio.file.Path;
import java.time.Instant;
import java.time.Month;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DemoSourceTest {
  private final Source demo =
      new DemoSourceType()
          .create(
              "demo", ConfigurationFile.parse("type: demo", Map.of(), Path.of("")), Tables.CONTEXT);

  @Test
  void saysThatItIsInvented() {
    assertThat(demo.notes()).singleElement().asString().contains("Invented sample data");
  }

  @Test
  void isTypedAndExact() {
    Result equipment = Tables.read(demo, "equipment");
    Result inspections = Tables.read(demo, "inspections");

    assertThat(equipment.fields()).contains("installed_on DATE", "price DECIMAL(38,2)");
    assertThat(equipment.schema().titleField()).isEqualTo("name");
    assertThat(inspections.fields()).contains("inspected_at TIMESTAMPTZ", "minutes BIGINT");
    assertThat(equipment.column("code")).containsAll(inspections.column("equipment_code"));
    assertThat(equipment.caveats()).isEmpty();
    assertThat(inspections.caveats()).isEmpty();
  }

  @Test
  void threeMachinesInServiceMissedNovember() {
    List<Object> inspected =
        Tables.read(demo, "inspections").rows().stream()
            .filter(row -> ((Instant) row.get(2)).atZone(Tables.ZONE).getMonth() == Month.NOVEMBER)
            .map(row -> row.get(1))
            .toList();

    assertThat(Tables.read(demo, "equipment").rows())
        .filteredOn(row -> !row.values().contains("retired") && !inspected.contains(row.get(1)))
        .extracting(row -> row.get(1))
        .containsExactly("EQ-104", "EQ-204", "EQ-302");
  }
}
