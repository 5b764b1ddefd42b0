package io.recordsmcp.source.adobe;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;

/** The statements that get-schema shows for the questions that people ask most. */
final class Examples {
  /**
   * An extension's settings or an XDM element can set an eVar with no rule naming it. The LIKEs
   * spare the other components a request for their rules, and the regexp leaves out eVar50.
   */
  private static final String PLACES_WITH_EVAR5 =
      "SELECT DISTINCT 'rule' AS kind, r._id, r.name FROM {source}.rules r JOIN"
          + " {source}.rule_components c ON list_contains(c.rule_ids, r._id) WHERE (c.settings"
          + " ILIKE '%evar5%' OR c.settings LIKE '%\"v5\"%') AND "
          + mentionsEvar5("c.")
          + " UNION ALL SELECT 'data element', _id, name FROM {source}.data_elements WHERE "
          + mentionsEvar5("")
          + " UNION ALL SELECT 'extension', _id, name FROM {source}.extensions WHERE "
          + mentionsEvar5("");

  private static final String UNUSED_DATA_ELEMENTS =
      "SELECT d._id, d.name FROM {source}.data_elements d ANTI JOIN ("
          + Stream.of("rule_components", "data_elements", "extensions")
              .map(
                  type ->
                      "SELECT _id, property_id, unnest(referenced_names) AS used FROM {source}."
                          + type)
              .collect(joining(" UNION ALL "))
          + ") u ON u.property_id = d.property_id AND u.used IN (d.name, d._id) AND u._id <> d._id";

  private static final String LATEST_REVISIONS =
      "SELECT origin_id, name, revision_number, updated_at, deleted_at FROM {table}"
          + " ORDER BY updated_at DESC LIMIT 10";

  private static final String LATEST_EVENTS =
      "SELECT created_at, type_of, display_name, attributed_to_email FROM {table}"
          + " WHERE created_at >= now() - INTERVAL 7 DAY ORDER BY created_at DESC";

  private Examples() {}

  static List<String> of(AdobeObject object) {
    if (object.history()) {
      return List.of(LATEST_REVISIONS);
    }
    return switch (object.type()) {
      case RULES, RULE_COMPONENTS -> List.of(PLACES_WITH_EVAR5);
      case DATA_ELEMENTS -> List.of(UNUSED_DATA_ELEMENTS);
      case AUDIT_EVENTS -> List.of(LATEST_EVENTS);
      default -> List.of();
    };
  }

  private static String mentionsEvar5(String table) {
    return "regexp_matches(" + table + "settings, '(?i)evar5\\b|\"v5\"')";
  }
}
