package io.recordsmcp.render;

import io.recordsmcp.text.Json;
import java.util.List;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

final class JsonLayout implements Layout {
  private final List<Answer.Column> columns;

  JsonLayout(List<Answer.Column> columns) {
    this.columns = columns;
  }

  @Override
  public int shortValue() {
    return 2_000;
  }

  @Override
  public String entry(Answer.Entry entry, Truncator truncator) {
    return row(entry, truncator).toString();
  }

  @Override
  public String document(Frame frame, List<String> entries) {
    return envelope(frame, "rows", entries).toString();
  }

  ObjectNode row(Answer.Entry entry, Truncator truncator) {
    ObjectNode row = Json.object();
    for (Answer.Column column : columns) {
      if (entry.values().containsKey(column.name())) {
        row.set(column.name(), truncator.json(entry.values().get(column.name()), column.isId()));
      }
    }
    return row;
  }

  ObjectNode envelope(Frame frame, String rowsKey, List<String> entries) {
    AnswerStatus status = frame.status();
    ObjectNode envelope = Json.object().put("status", status.status()).putNull("total");
    status.total().ifPresent(total -> envelope.put("total", total));
    ArrayNode described = envelope.putArray("columns");
    columns.forEach(
        column -> described.addObject().put("name", column.name()).put("type", column.type()));
    ArrayNode rows = envelope.putArray(rowsKey);
    entries.forEach(entry -> rows.addRawValue(new RawValue(entry)));
    envelope.put("cursor", status.cursor().orElse(null));
    ArrayNode notes = envelope.putArray("notes");
    if (!status.unread().isEmpty()) {
      notes.add(
          "Only matches %s. Continue with the cursor%s."
              .formatted(
                  status.unread(), status.advice().isEmpty() ? "" : ", or " + status.advice()));
    }
    notes.addAll(Json.array(frame.warnings())).addAll(Json.array(frame.notes()));
    return envelope;
  }
}
