package io.recordsmcp.source.files;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.ObjectSchema;
import io.recordsmcp.source.ObjectSummary;
import io.recordsmcp.source.Scan;
import io.recordsmcp.source.ScanRequest;
import io.recordsmcp.source.Source;
import io.recordsmcp.source.files.ObjectNames.Entry;
import io.recordsmcp.source.files.format.Format.Part;
import io.recordsmcp.source.files.format.ReadSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Each table file under a path, or each sheet of it, as an object. */
final class FilesSource implements Source {
  private final Path path;
  private final Studies studies;
  private final ParkedReaders parked = new ParkedReaders();

  FilesSource(Path path, ReadSettings settings) {
    this.path = path;
    this.studies = new Studies(settings);
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    List<Entry> entries = new ArrayList<>();
    for (TableFile file : Folder.list(path, call)) {
      List<Part> parts = studies.parts(file, call);
      long shown = parts.stream().filter(part -> !part.hidden()).count();
      parts.forEach(part -> entries.add(new Entry(file, part, shown == 1 && !part.hidden())));
    }
    return ObjectNames.of(entries);
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    Entry entry = (Entry) object.handle();
    return studies
        .snapshot(entry.file(), entry.part(), call)
        .schema(object.name(), object.label(), entry.file().shown());
  }

  @Override
  public Scan plan(ScanRequest request) {
    return new TableScan(request, parked);
  }

  @Override
  public boolean isLocal() {
    return true;
  }
}
