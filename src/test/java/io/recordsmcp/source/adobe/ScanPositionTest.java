package io.recordsmcp.source.adobe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class ScanPositionTest {
  @Test
  void survivesBeingWrittenDownWhateverTheIdHolds() {
    ScanPosition at =
        new ScanPosition(
            Optional.of(new SortValues(List.of(-5L), "a,b\n页")), 1, 2, 3, 4, ScanPosition.Ties.CUT);
    assertThat(ScanPosition.parse(at.position(), SortOrder.USUAL)).isEqualTo(at);
    assertThat(ScanPosition.parse(ScanPosition.START.position(), SortOrder.USUAL))
        .isEqualTo(ScanPosition.START);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x",
        "1,2,3,4,CUT,5,a",
        "[1,-2,3,4,'CUT',[5],'a']",
        "[1,2,3,4,'CUT',[5,6],'a']",
        "[1,2,3,4,'CUT',['five'],'a']",
        "[1,2,3,4,'NONE',[5],'a']"
      })
  void refusesAPositionThatItDidNotWrite(String position) {
    assertThatThrownBy(() -> ScanPosition.parse(position.replace('\'', '"'), SortOrder.USUAL))
        .hasMessageContaining("Start again without it");
  }
}
