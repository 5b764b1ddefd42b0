package io.recordsmcp.source.adobe;

import static io.recordsmcp.source.adobe.FieldKind.CODE;
import static io.recordsmcp.source.adobe.FieldKind.DECIMAL;
import static io.recordsmcp.source.adobe.FieldKind.DOCUMENT;
import static io.recordsmcp.source.adobe.FieldKind.FLAG;
import static io.recordsmcp.source.adobe.FieldKind.ID;
import static io.recordsmcp.source.adobe.FieldKind.INTEGER;
import static io.recordsmcp.source.adobe.FieldKind.JSON;
import static io.recordsmcp.source.adobe.FieldKind.META;
import static io.recordsmcp.source.adobe.FieldKind.NAME;
import static io.recordsmcp.source.adobe.FieldKind.OTHER_ATTRIBUTES;
import static io.recordsmcp.source.adobe.FieldKind.PROPERTY;
import static io.recordsmcp.source.adobe.FieldKind.REFERENCES;
import static io.recordsmcp.source.adobe.FieldKind.RELATIONSHIP;
import static io.recordsmcp.source.adobe.FieldKind.REQUIRED_TIME;
import static io.recordsmcp.source.adobe.FieldKind.REVISION;
import static io.recordsmcp.source.adobe.FieldKind.RULE;
import static io.recordsmcp.source.adobe.FieldKind.RULES;
import static io.recordsmcp.source.adobe.FieldKind.TEXT;
import static io.recordsmcp.source.adobe.FieldKind.TEXTS;
import static io.recordsmcp.source.adobe.FieldKind.TIME;
import static io.recordsmcp.source.adobe.FieldKind.UNINDEXED;

import io.recordsmcp.spi.ObjectSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The columns of each resource type, after Adobe's reference and its sample replies. */
final class ColumnDefinitions {
  private static final Column NAMED = NAME.named("name");
  private static final Column DISPLAY_NAME = TEXT.named("display_name");
  private static final Column ENABLED = FLAG.named("enabled");
  private static final Column TOKEN = CODE.named("token");
  private static final Column PROPERTY_ID = PROPERTY.named("property_id");
  private static final Column REVIEW_STATUS = CODE.named("review_status");
  private static final Column PLATFORM = CODE.named("platform", "web", "mobile", "edge");
  private static final Column STATUS = CODE.named("status", "pending", "succeeded", "failed");
  private static final Column PUBLISHED_AT = TIME.named("published_at");

  private static final List<Column> REVISED =
      List.of(
          PROPERTY_ID,
          REVISION.named("revision_number").noting("0 is the head; 1, 2, … are snapshots"),
          RELATIONSHIP.named("origin_id").noting("the head's _id"),
          FLAG.named("dirty").noting("edited since it was last added to a library"),
          FLAG.named("published"),
          PUBLISHED_AT,
          TIME.named("deleted_at"));

  private static final List<Column> CONFIGURED =
      List.of(
          CODE.named("delegate_descriptor_id").noting("extension::kind::name"),
          DOCUMENT.named("settings").noting("JSON text, with any custom code"),
          REFERENCES
              .named("referenced_names")
              .noting("all text in settings that may be a data element's name or id")
              .hidden(),
          RELATIONSHIP.named("updated_with_extension_package_id").hidden());

  private static final List<Column> OF_AN_EXTENSION =
      List.of(
          RELATIONSHIP.named("extension_id"),
          RELATIONSHIP.named("updated_with_extension_id").hidden());

  private static final List<Column> AUTHORS =
      all(
          UNINDEXED,
          "created_by_display_name created_by_email updated_by_display_name updated_by_email");

  private ColumnDefinitions() {}

  static List<Column> of(ResourceType type) {
    return join(
        List.of(ID.named(ObjectSchema.ID)),
        own(type),
        List.of(
            REQUIRED_TIME.named("created_at"),
            REQUIRED_TIME.named("updated_at"),
            OTHER_ATTRIBUTES.named("other_attributes").noting("any that have no column"),
            META.named("meta").hidden()));
  }

  private static List<Column> own(ResourceType type) {
    return switch (type) {
      case PROPERTIES ->
          join(
              List.of(NAMED, ENABLED, PLATFORM, TEXTS.named("domains"), TOKEN),
              all(
                  FLAG,
                  "development undefined_vars_return_empty rule_component_sequencing_enabled"),
              all(RELATIONSHIP, "company_id"));
      case RULES -> join(List.of(NAMED, ENABLED, REVIEW_STATUS), REVISED, AUTHORS);
      case RULE_COMPONENTS ->
          join(
              List.of(
                  NAMED,
                  RULES.named("rule_ids").noting("every rule that it belongs to").hidden(),
                  RULE.named("rule_id").noting("one of those").hidden()),
              CONFIGURED,
              List.of(
                  INTEGER.named("order"),
                  DECIMAL.named("rule_order"),
                  INTEGER.named("timeout").noting("ms")),
              all(FLAG, "negate delay_next"),
              OF_AN_EXTENSION,
              REVISED);
      case DATA_ELEMENTS ->
          join(
              List.of(NAMED, ENABLED, REVIEW_STATUS),
              CONFIGURED,
              List.of(
                  UNINDEXED.named("default_value"),
                  CODE.named("storage_duration", "pageview", "session", "visitor")),
              all(FLAG, "clean_text force_lower_case"),
              OF_AN_EXTENSION,
              REVISED,
              AUTHORS);
      case EXTENSIONS ->
          join(
              List.of(NAMED, DISPLAY_NAME, CODE.named("version"), ENABLED, REVIEW_STATUS),
              CONFIGURED,
              all(RELATIONSHIP, "extension_package_id"),
              REVISED,
              AUTHORS);
      case EXTENSION_PACKAGES ->
          join(
              List.of(
                  NAMED,
                  DISPLAY_NAME,
                  DOCUMENT.named("description"),
                  CODE.named("version"),
                  PLATFORM,
                  STATUS,
                  CODE.named("availability", "development", "private", "public"),
                  FLAG.named("discontinued")),
              all(UNINDEXED, "owner_org_id cdn_path icon_path view_base_path exchange_url main"),
              all(JSON, "author configuration actions conditions events data_elements"),
              all(JSON, "hosted_lib_files resources shared_modules"));
      case LIBRARIES ->
          join(
              List.of(
                  NAMED,
                  CODE.named(
                      "state", "development", "submitted", "approved", "rejected", "published"),
                  PUBLISHED_AT,
                  FLAG.named("build_required"),
                  UNINDEXED.named("stale"),
                  PROPERTY_ID),
              all(RELATIONSHIP, "environment_id upstream_library_id last_build_id"),
              AUTHORS);
      case BUILDS ->
          join(List.of(STATUS, TOKEN, PROPERTY_ID), all(RELATIONSHIP, "library_id environment_id"));
      case ENVIRONMENTS ->
          join(
              List.of(
                  NAMED,
                  CODE.named("stage", "development", "staging", "production"),
                  CODE.named("status"),
                  FLAG.named("archive")),
              all(TEXT, "path library_path library_name"),
              List.of(JSON.named("library_entry_points"), TOKEN, PROPERTY_ID),
              all(RELATIONSHIP, "host_id library_id"),
              AUTHORS);
      case HOSTS ->
          join(
              List.of(NAMED, CODE.named("type_of", "akamai", "sftp"), CODE.named("status")),
              all(TEXT, "server path username"),
              List.of(INTEGER.named("port"), FLAG.named("skip_symlinks"), PROPERTY_ID));
      case CALLBACKS ->
          join(List.of(TEXT.named("url"), TEXTS.named("subscriptions"), PROPERTY_ID), AUTHORS);
      case AUDIT_EVENTS ->
          join(
              List.of(CODE.named("type_of").noting("such as rule.updated"), DISPLAY_NAME),
              all(TEXT, "attributed_to_display_name attributed_to_email"),
              List.of(
                  DOCUMENT.named("entity").noting("JSON text: the resource at that time"),
                  RELATIONSHIP.named("entity_id"),
                  PROPERTY_ID));
    };
  }

  private static List<Column> all(FieldKind kind, String names) {
    return Arrays.stream(names.split(" ", -1)).map(kind::named).toList();
  }

  @SafeVarargs
  private static List<Column> join(List<Column>... parts) {
    List<Column> columns = new ArrayList<>();
    for (List<Column> part : parts) {
      columns.addAll(part);
    }
    return List.copyOf(columns);
  }
}
