package io.recordsmcp.catalog;

import io.recordsmcp.spi.Source;

/** A configured source, with the name and type that the configuration gave it. */
public record NamedSource(String name, String type, Source source) {}
