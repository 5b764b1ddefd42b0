package io.recordsmcp.engine.copy;

import io.recordsmcp.source.caoliao.FakeCaoliao;
import io.recordsmcp.source.caoliao.Quirk;
import io.recordsmcp.source.caoliao.Site;
import io.recordsmcp.text.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;

/** An invented Caoliao form that a test can change, and the right total of it. */
public final class Ledger implements AutoCloseable {
  public static final String TOTAL = "SELECT count(*), sum(_id), sum(_recorder_id) FROM site.D8";

  static final Site.Form FORM =
      new Site.Form(7_002, "repairs", "D8", 0, List.of(Site.Question.of(82, "Due", "date")));

  private static final Site.Code CODE = new Site.Code(1, "Machine", 1, 1);

  private final Site site;
  private final FakeCaoliao vendor;
  private long lastId;

  /** A record every 90 seconds, up to a day ago. */
  public Ledger(int records, Quirk... quirks) {
    long end = Instant.now().minus(Duration.ofDays(1)).getEpochSecond();
    site =
        Site.of(
            List.of(FORM),
            List.of(CODE),
            LongStream.range(0, records)
                .mapToObj(index -> entry(++lastId, end - 90 * (records - index), 1))
                .toList());
    vendor = new FakeCaoliao(site, quirks);
  }

  public FakeCaoliao vendor() {
    return vendor;
  }

  public Site site() {
    return site;
  }

  public void add(Instant time) {
    site.entries().add(entry(++lastId, time.getEpochSecond(), 1));
  }

  public void edit(int index) {
    Site.Entry old = site.entries().get(index);
    site.entries().set(index, entry(old.id(), old.second(), old.recorder() + 1));
  }

  public void delete(int index) {
    site.entries().remove(index);
  }

  public int size() {
    return site.entries().size();
  }

  /** The row that {@link #TOTAL} must give. */
  public String total() {
    return size()
        + "|"
        + site.entries().stream().mapToLong(Site.Entry::id).sum()
        + "|"
        + site.entries().stream().mapToLong(Site.Entry::recorder).sum();
  }

  /**
   * A configuration with the source {@code site}.
   *
   * @param settings further ones of the source, each with a comma after it
   */
  public String configuration(Path store, String settings, String more) {
    return "sources: {site: %s}\nstore: {path: '%s'}\n%s"
        .formatted(vendor.settings().replace("{", "{" + settings), store, more);
  }

  @Override
  public void close() {
    vendor.close();
  }

  private static Site.Entry entry(long id, long second, long recorder) {
    return new Site.Entry(
        id,
        second,
        FORM,
        CODE,
        recorder,
        null,
        null,
        null,
        List.of(Json.MAPPER.stringNode("2026-01-05")));
  }
}
