package io.recordsmcp.source.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.Progress;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.testing.TestStores;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** A folder of files, read through the source contract as the engine reads it. */
final class Tables {
  static final ZoneId ZONE = ZoneId.of("Asia/Shanghai");

  /** No local source asks for a vendor's client. */
  static final SourceType.Context CONTEXT =
      new SourceType.Context(
          null, ZONE, Clock.systemUTC(), TestStores.empty(), null, TestStores.fileQueries());

  record Result(ObjectSchema schema, List<Row> rows, Set<String> caveats, List<String> omissions) {
    /** "name TYPE" of each field but _id. */
    List<String> fields() {
      return shown(schema).stream()
          .skip(1)
          .map(field -> field.name() + " " + field.type().sql())
          .toList();
    }

    /** Each row but for its _id, as its values with | between them. */
    List<String> lines() {
      return rows.stream()
          .map(row -> String.join("|", row.values().stream().skip(1).map(String::valueOf).toList()))
          .toList();
    }

    List<Object> column(String name) {
      int index = schema.fields().indexOf(field(name));
      return rows.stream().map(row -> row.get(index)).toList();
    }

    Field field(String name) {
      return schema.field(name).orElseThrow();
    }

    String notes() {
      return String.join(" ", schema.notes());
    }
  }

  private final Path folder;
  private final Source source;

  Tables(Path folder, String... settings) {
    this.folder = folder;
    String yaml = "type: files\npath: .\n" + String.join("\n", settings);
    this.source =
        new FilesSourceType()
            .create("local", ConfigurationFile.parse(yaml, Map.of(), folder), CONTEXT);
  }

  static Call call() {
    return new Call(Clock.systemUTC(), Duration.ofMinutes(5), Progress.UNHEARD);
  }

  Source source() {
    return source;
  }

  Tables write(String name, String text) {
    return write(name, text.getBytes(UTF_8));
  }

  Tables write(String name, byte[] bytes) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.write(folder.resolve(name), bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<String> names() {
    return source.objects(call()).stream().map(ObjectSummary::name).toList();
  }

  ObjectSchema describe(String name) {
    return describe(source, name);
  }

  Result read(String name) {
    return read(source, name);
  }

  Result csv(String text) {
    return write("t.csv", text).read("t");
  }

  static ObjectSchema describe(Source source, String name) {
    ObjectSummary object =
        source.objects(call()).stream()
            .flatMap(listed -> Stream.concat(Stream.of(listed), source.companions(listed).stream()))
            .filter(listed -> listed.name().equals(name) || listed.aliases().contains(name))
            .findFirst()
            .orElseThrow();
    return source.describe(object, call());
  }

  static Scan plan(Source source, ObjectSchema schema, List<Field> fields) {
    return source.plan(
        new ScanRequest(
            schema, fields, List.of(), List.of(), Optional.empty(), OptionalInt.empty(), true));
  }

  static Result read(Source source, String name) {
    ObjectSchema schema = describe(source, name);
    Scan scan = plan(source, schema, shown(schema));
    List<Row> rows = new ArrayList<>();
    Set<String> caveats = new LinkedHashSet<>();
    for (List<String> next = scan.starts(); !next.isEmpty(); ) {
      Page page = scan.read(next.get(0), call());
      rows.addAll(page.rows());
      caveats.addAll(page.caveats());
      next = page.next();
    }
    return new Result(schema, rows, caveats, source.omissions(schema));
  }

  private static List<Field> shown(ObjectSchema schema) {
    return schema.fields().stream().filter(field -> !field.has(Field.Trait.HIDDEN)).toList();
  }
}
