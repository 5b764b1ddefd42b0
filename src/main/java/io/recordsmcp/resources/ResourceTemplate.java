package io.recordsmcp.resources;

/** An MCP resource template as it is listed. */
public record ResourceTemplate(
    String uriTemplate, String name, String description, String mimeType) {}
