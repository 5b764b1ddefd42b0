package io.recordsmcp.spi;

/** One key of an order, on a field itself. Text sorts by code point. */
public record SortKey(String field, boolean descending, boolean nullsFirst) {}
