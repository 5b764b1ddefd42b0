package io.recordsmcp.render;

public enum Format {
  MARKDOWN,
  JSON_LD,
  JSON
}
