package io.recordsmcp.source.adobe.paging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class PlaceTest {
  @Test
  void survivesBeingWrittenDownWhateverTheIdHolds() {
    Place place =
        new Place(Optional.of(new Rank(List.of(-5L), "a,b\n页")), 1, 2, 3, 4, Place.Ties.CUT);
    assertThat(Place.parse(place.position(), Order.USUAL)).contains(place);
    assertThat(Place.parse(Walk.BEGINNING, Order.USUAL)).contains(Place.START);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x",
        "1,-2,3,4,CUT,5,a",
        "1,2,3,4,CUT,5 6,a",
        "1,2,3,4,CUT,five,a",
        "1,2,3,4,NONE,5,a"
      })
  void refusesAPositionThatItDidNotWrite(String position) {
    assertThat(Place.parse(position, Order.USUAL)).isEmpty();
  }
}
