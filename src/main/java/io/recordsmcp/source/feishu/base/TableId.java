package io.recordsmcp.source.feishu.base;

/** A table's id is unique only within its base. */
record TableId(String base, String table) {}
