package io.recordsmcp.kit.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Scan;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Reads the records that have given keys, such as ids. Each batch of keys is a start.
 *
 * @param fetch gives the rows of those keys that exist
 */
public record LookupScan(
    Pushdown pushdown,
    List<Object> keys,
    int keysAPage,
    BiFunction<List<Object>, Call, PageBuilder> fetch)
    implements Scan {
  @Override
  public List<String> starts() {
    return IntStream.iterate(0, first -> first < keys.size(), first -> first + keysAPage)
        .mapToObj(Position::write)
        .toList();
  }

  @Override
  public Page read(String position, Call call) {
    int first = Position.read(position).below(keys.size(), 0);
    PageBuilder page =
        fetch.apply(keys.subList(first, Math.min(keys.size(), first + keysAPage)), call);
    return page.build(
        pushdown.exact().isEmpty() ? OptionalLong.empty() : OptionalLong.of(page.size()),
        List.of());
  }
}
