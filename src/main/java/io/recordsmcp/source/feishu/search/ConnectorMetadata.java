package io.recordsmcp.source.feishu.search;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.ObjectSummary.Searched;
import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Lists each connector, and each schema id, as an object. */
final class ConnectorMetadata {
  /**
   * An object as it is listed: a schema, if there is one, and the connectors that it stands for.
   */
  private record Listed(String schemaId, List<Connector> connectors) implements Handle {}

  private final ConnectorClient api;
  private final List<String> configuredSchemas;

  ConnectorMetadata(ConnectorClient api, List<String> configuredSchemas) {
    this.api = api;
    this.configuredSchemas = List.copyOf(configuredSchemas);
  }

  List<ObjectSummary> objects(Call call) {
    List<Connector> connectors = api.connectors(call);
    List<String> schemas =
        Stream.concat(connectors.stream().map(Connector::schemaId), configuredSchemas.stream())
            .filter(id -> !id.isEmpty())
            .distinct()
            .toList();
    List<String> wantedNames =
        Stream.concat(
                schemas.stream(),
                connectors.stream()
                    .flatMap(connector -> Stream.of(connector.id(), connector.name())))
            .map(Texts::fold)
            .toList();
    UniqueNames names = new UniqueNames();
    List<ObjectSummary> objects = new ArrayList<>();
    for (Connector connector : connectors) {
      // A name that clashes leaves the connector its id, whatever order Feishu lists them in.
      boolean named =
          !connector.name().isEmpty()
              && Collections.frequency(wantedNames, Texts.fold(connector.name())) == 1;
      objects.add(
          new ObjectSummary(
              names.claim(named ? connector.name() : connector.id()),
              named ? "connector" : ("connector " + connector.name()).strip(),
              named ? List.of(connector.id()) : List.of(),
              Searched.WHEN_NAMED,
              new Listed(connector.schemaId(), List.of(connector))));
    }
    for (String id : schemas) {
      List<Connector> users =
          connectors.stream().filter(user -> user.schemaId().equals(id)).toList();
      objects.add(
          new ObjectSummary(
              names.claim(id), "schema", List.of(), Searched.WHEN_NAMED, new Listed(id, users)));
    }
    return objects;
  }

  ObjectSchema describe(ObjectSummary object, Call call) {
    Listed listed = (Listed) object.handle();
    JsonNode schema =
        listed.schemaId().isEmpty() ? Json.object() : api.schema(listed.schemaId(), call);
    return ConnectorObject.of(listed.schemaId(), schema, listed.connectors()).schema(object);
  }
}
