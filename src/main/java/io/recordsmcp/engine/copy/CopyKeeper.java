package io.recordsmcp.engine.copy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * In a server, does the copying that no call waits for: unfinished reads, and sources that say
 * {@code always}.
 */
public record CopyKeeper(Copies copies, Function<Call, Catalog> catalogs) {
  private static final Logger LOG = LoggerFactory.getLogger(CopyKeeper.class);
  private static final Duration REST = Duration.ofMinutes(5);

  /** Goes on until the copies are closed. */
  public void start() {
    copies.inBackground(
        this,
        job -> {
          while (true) {
            unlessFailing("Everything", job, () -> keep(job));
            job.pause(REST);
          }
        });
  }

  /** One object at a time. A source that fails is left until the next round. */
  private void keep(Call job) {
    Catalog catalog = catalogs.apply(job);
    List<StoredCopy> stored = StoredCopy.allIn(copies.store());
    for (NamedSource source : catalog.sources()) {
      unlessFailing(
          source.name(),
          job,
          () -> {
            for (String object : due(source, stored, catalog)) {
              unlessFailing(
                  source.name() + "." + object,
                  job,
                  () ->
                      copies
                          .of(catalog.describe(catalog.resolve(source.name(), object)))
                          .ifPresent(copy -> copies.sync(copy, job)));
            }
          });
    }
  }

  private List<String> due(NamedSource source, List<StoredCopy> stored, Catalog catalog) {
    Stream<String> unfinished =
        stored.stream()
            .filter(
                copy ->
                    copy.unfinished().isPresent()
                        && copy.source(List.of(source), copies).isPresent())
            .map(StoredCopy::objectName);
    Stream<String> unasked =
        source.copies().filter(settings -> settings.mode() == CopySettings.Mode.ALWAYS).stream()
            .flatMap(
                settings ->
                    catalog.objects(source).stream()
                        .map(object -> object.summary().name())
                        .filter(
                            object ->
                                copies
                                    .folder(source, object)
                                    .flatMap(CopyManifest::readFrom)
                                    .filter(manifest -> !copies.isExpired(manifest, settings))
                                    .isEmpty()));
    return Stream.concat(unfinished, unasked).distinct().toList();
  }

  private static void unlessFailing(String subject, Call job, Runnable work) {
    try {
      work.run();
    } catch (RecordsException e) {
      job.checkActive();
      LOG.warn("{} is not copied for now: {}", subject, Texts.oneLine(e.getMessage(), 600));
    } catch (RuntimeException e) {
      job.checkActive();
      LOG.error("{} is not copied for now, because of a fault in this server", subject, e);
    }
  }
}
