package io.recordsmcp.kit.paging;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Copying;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.PageBuilder;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;

/** Reads lists by page tokens or offsets, one page for each position. */
public final class TokenScan implements Scan {
  /** One list of the vendor's. */
  public record Listing(Pages pages, BiFunction<ListPage, Call, PageBuilder> rows) {}

  /** Gives the page at a token. The first one's is empty. */
  @FunctionalInterface
  public interface Pages {
    ListPage fetch(String token, int pageSize, Call call);
  }

  private final TokenList vendor;
  private final ScanRequest request;
  private final Upstream upstream;
  private final int largestPage;
  private final List<Listing> lists;
  private Pushdown pushdown = Pushdown.NOTHING;
  private boolean totalsCountRows = true;
  private Optional<Copying.Revision> revision = Optional.empty();
  private Restarts restarts = new Restarts();
  private BiFunction<OptionalLong, Call, Optional<Tail>> tail = (total, call) -> Optional.empty();

  /** The methods that return the scan complete it, before it is handed out. */
  public TokenScan(
      TokenList vendor,
      ScanRequest request,
      Upstream upstream,
      int largestPage,
      List<Listing> lists) {
    this.vendor = vendor;
    this.request = request;
    this.upstream = upstream;
    this.largestPage = largestPage;
    this.lists = lists;
  }

  public TokenScan promising(Pushdown promised) {
    pushdown = promised;
    return this;
  }

  /** False where some items give no row, or two lists may hold the same. */
  public TokenScan totalsCountRows(boolean theyDo) {
    totalsCountRows = theyDo;
    return this;
  }

  /**
   * For a list in which an edit can move an item. A whole scan compares the revision before and
   * after, and is read again once if it has moved. Any other scan may stop at any page, so it
   * checks the page before at each.
   */
  public TokenScan unchangedWhile(Copying.Revision standing, Restarts ofThisReading) {
    revision = Optional.of(standing);
    restarts = ofThisReading;
    return this;
  }

  /** For a vendor that can be asked for the end of its list. */
  public TokenScan endingWith(BiFunction<OptionalLong, Call, Optional<Tail>> reading) {
    tail = reading;
    return this;
  }

  @Override
  public Pushdown pushdown() {
    return pushdown;
  }

  @Override
  public List<String> starts() {
    return new Parts(lists.size()).starts();
  }

  @Override
  public long mostRecordsIn(Duration time) {
    return upstream.mostRequestsIn(time) * largestPage;
  }

  @Override
  public Optional<Tail> tail(OptionalLong total, Call call) {
    return tail.apply(total, call);
  }

  @Override
  public Page read(String position, Call call) {
    Parts.Place place = new Parts(lists.size()).read(position);
    Listing list = lists.get(place.part());
    boolean start = place.position().equals(START);
    boolean whole = revision.isPresent() && request.whole() && !request.onlyCounts();
    TokenCursor at = cursor(place, revision.map(known -> known.last().get()).orElse(""));
    ListPage page = fetch(list.pages(), at, call);
    // One page needs no revision, so it is asked for only once there are more.
    if (start && whole && !page.nextToken().isEmpty()) {
      TokenCursor current = cursor(place, currentRevision(call));
      page = current.equals(at) ? page : fetch(list.pages(), current, call);
      at = current;
    }
    boolean moved =
        !start
            && whole
            && page.nextToken().isEmpty()
            && !currentRevision(call).equals(at.revision());
    if (moved) {
      restarts.onceFor("the revision moved");
    }
    PageBuilder rows = list.rows().apply(page, call);
    if (moved) {
      rows.caveat(
          "%s kept changing while it was read, so a record may be missing or out of date."
              .formatted(request.object().name()));
    }
    return rows.build(
        start && totalsCountRows ? page.total() : OptionalLong.empty(),
        place.next(at.after(vendor, page)));
  }

  private ListPage fetch(Pages pages, TokenCursor at, Call call) {
    // Without a total, the cursor reads the page before again.
    boolean counted = revision.isEmpty() || request.whole() || at.token().isEmpty();
    return at.fetch(
        vendor,
        token -> {
          ListPage page = pages.fetch(token, at.pageSize(), call);
          return counted ? page : page.withoutTotal();
        });
  }

  private TokenCursor cursor(Parts.Place place, String standing) {
    return TokenCursor.at(place.position(), request.pageSizeUpTo(largestPage), standing);
  }

  private String currentRevision(Call call) {
    return revision.orElseThrow().current().apply(call);
  }
}
