package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.VendorFeature;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Tests paging: small pages must give the records that one large page gave. */
final class PagingProof {
  private PagingProof() {}

  static Verdict of(
      VendorObject object, ScanRequest request, Set<VendorFeature> avoided, Call call) {
    Supplier<Sample> largePage =
        () -> Sample.read(object.scan(request, avoided), request.fields(), call).shortened();
    Sample large = largePage.get();
    if (large.rows().size() < 2) {
      return Verdict.UNTESTED;
    }
    List<Row> wanted = large.rows().stream().limit(Sample.SIZE).toList();
    Scan small = object.scan(request.withPageSize(pageSize(large, request.order())), avoided);
    Sample paged =
        Sample.read(
            small,
            request.fields(),
            rows -> Sample.includes(rows, wanted) || rows.size() >= 2 * wanted.size(),
            call);
    if (paged.includes(wanted)) {
      return Verdict.HOLDS;
    }
    // Only a record that is still there was missed.
    Sample again = largePage.get();
    return paged.includes(wanted.stream().filter(row -> again.includes(List.of(row))).toList())
        ? Verdict.HOLDS
        : Verdict.LOSSY;
  }

  /** About half a page, and in the middle of a tie if there is one: paging goes wrong there. */
  private static int pageSize(Sample large, List<SortKey> order) {
    List<Row> rows = large.rows();
    int size = Math.min(Sample.SIZE, rows.size());
    int half = (size + 1) / 2;
    Comparator<Row> byFirstKey = large.matcher().order(order.stream().limit(1).toList());
    return IntStream.concat(
            IntStream.range(half, size), IntStream.range(Math.max(1, half / 4), half))
        .filter(index -> byFirstKey.compare(rows.get(index - 1), rows.get(index)) == 0)
        .findFirst()
        .orElse(half);
  }
}
