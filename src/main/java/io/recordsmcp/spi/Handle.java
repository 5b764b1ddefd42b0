package io.recordsmcp.spi;

/** What a source wants to remember about an object. Only that source looks inside. Use a record. */
public interface Handle {
  Handle NONE = new Handle() {};
}
