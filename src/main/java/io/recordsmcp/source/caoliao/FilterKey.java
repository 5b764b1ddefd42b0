package io.recordsmcp.source.caoliao;

import io.recordsmcp.text.Json;
import tools.jackson.databind.JsonNode;

/** What getRecords can filter on, by equality with one value. */
enum FilterKey {
  FORM("_form_id", "record_template", "id"),
  CODE("_qrcode_id", "qrcode", "id"),
  CODE_TEMPLATE("_qrcode_template_id", "qrcode", "template_id"),
  CODE_CATEGORY("_qrcode_category_id", "qrcode", "category_id"),
  PROJECT("_project_id", "project", "id"),
  RECORDER("_recorder_id", "recorder", "auth_id"),
  AUDIT_STATUS("_audit_status", "audit", "status"),
  AUDIT_STAGE("_audit_stage_id", "audit", "stage_id"),
  PROCESS_STATUS("_process_status", "process_status", "text"),
  STATE("_state_ids", "state_changes", "state_id");

  final String column;

  /** The object that holds it, under {@code filters} and in a record alike. */
  final String group;

  final String key;

  FilterKey(String column, String group, String key) {
    this.column = column;
    this.group = group;
    this.key = key;
  }

  /** What a record shows for it: a value, or for {@link #STATE} a list of them. */
  JsonNode valueIn(JsonNode record) {
    JsonNode holder = record.path(group);
    if (this == STATE) {
      return Json.array()
          .addAll(holder.valueStream().map(change -> change.at("/state/id")).toList());
    }
    return holder.path(this == AUDIT_STAGE ? "current_stage_id" : key);
  }

  /**
   * Whether a record may have a value that its reply leaves out. For the others, none means none.
   */
  boolean mayBeOmitted() {
    return switch (this) {
      case FORM, CODE, CODE_TEMPLATE, CODE_CATEGORY, PROJECT, RECORDER -> true;
      case AUDIT_STATUS, AUDIT_STAGE, PROCESS_STATUS, STATE -> false;
    };
  }

  /** Caoliao may refuse another value, or take it for "no filter". */
  boolean takes(Object value) {
    if (value instanceof Long number) {
      return this == AUDIT_STATUS ? number >= 0 && number <= 2 : number > 0;
    }
    return !value.toString().isBlank();
  }
}
