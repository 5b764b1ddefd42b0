package io.recordsmcp.source.adobe;

import io.recordsmcp.text.Texts;
import java.util.Set;
import java.util.regex.Pattern;

/** The types that Reactor's search covers. */
enum ResourceType {
  PROPERTIES("PR", "name"),
  RULES("RL", "name"),
  RULE_COMPONENTS("RC", "name"),
  DATA_ELEMENTS("DE", "name"),
  EXTENSIONS("EX", "name"),
  EXTENSION_PACKAGES("EP", "name"),
  LIBRARIES("LB", "name"),
  BUILDS("BL", "status"),
  ENVIRONMENTS("EN", "name"),
  HOSTS("HT", "name"),
  CALLBACKS("CB", "url"),
  AUDIT_EVENTS("AE", "display_name");

  private static final Pattern ID = Pattern.compile("[A-Z]{2}[0-9a-f]{32}");

  private final String idPrefix;
  private final String titleField;

  ResourceType(String idPrefix, String titleField) {
    this.idPrefix = idPrefix;
    this.titleField = titleField;
  }

  /** Whether a property has a list of them, apart from the search index. */
  boolean isListedByProperty() {
    return Set.of(RULES, DATA_ELEMENTS, EXTENSIONS, LIBRARIES, ENVIRONMENTS, HOSTS, CALLBACKS)
        .contains(this);
  }

  String apiName() {
    return Texts.fold(name());
  }

  /** Whether this has the form of one of its ids. */
  boolean couldOwn(String id) {
    return id.startsWith(idPrefix) && ID.matcher(id).matches();
  }

  /** Those with revisions are also those that stay in the index when they are deleted. */
  boolean hasRevisions() {
    return this == RULES || this == RULE_COMPONENTS || this == DATA_ELEMENTS || this == EXTENSIONS;
  }

  String singular() {
    return apiName().replaceFirst("ies$", "y").replaceFirst("s$", "");
  }

  String titleField() {
    return titleField;
  }
}
