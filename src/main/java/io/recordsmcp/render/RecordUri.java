package io.recordsmcp.render;

import io.recordsmcp.upstream.Request;

/** The address of one record: {@code records://SOURCE/OBJECT/ID}. */
public record RecordUri(String source, String object, String id) {
  public static final String SCHEME = "records://";

  @Override
  public String toString() {
    return SCHEME
        + Request.encode(source)
        + "/"
        + Request.encode(object)
        + "/"
        + Request.encode(id);
  }
}
