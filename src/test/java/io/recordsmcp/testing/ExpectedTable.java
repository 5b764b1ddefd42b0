package io.recordsmcp.testing;

import io.recordsmcp.spi.DataType;
import java.util.List;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a source's fake holds, written down without the help of the source's own code.
 *
 * @param columns some or all of the object's, {@code _id} first
 * @param rows as JSON: dates and instants in ISO 8601
 */
public record ExpectedTable(String name, List<DataType.Member> columns, List<ObjectNode> rows) {
  public static DataType.Member column(String name, DataType type) {
    return new DataType.Member(name, type);
  }
}
