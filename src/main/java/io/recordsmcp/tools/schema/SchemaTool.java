package io.recordsmcp.tools.schema;

import io.recordsmcp.call.Call;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.argument.QuotedNames;
import io.recordsmcp.tools.cursor.Cursor;
import io.recordsmcp.upstream.Reply;
import java.util.List;
import java.util.Optional;

public final class SchemaTool implements Tool {
  private static final Parameter OBJECT = Parameter.optional("object", Parameter.Kind.STRING);
  private static final Parameter NAME_CONTAINS =
      Parameter.optional("name_contains", Parameter.Kind.STRING);
  private static final Parameter FRESH = Parameter.optional("fresh", Parameter.Kind.BOOLEAN);

  @Override
  public String name() {
    return "get-schema";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(OBJECT, NAME_CONTAINS, FRESH);
  }

  @Override
  public Reply answer(Arguments arguments, ToolContext context) {
    Optional<String> object = arguments.text(OBJECT).map(QuotedNames::unquoted);
    String part = Texts.fold(arguments.text(NAME_CONTAINS).orElse(""));
    Cursor cursor = Cursor.of(arguments, List.of(name(), object, part), context.now());
    return context
        .withTimeToSpare()
        .catalog(arguments.flag(FRESH))
        .reloadingOnUnknownName(
            catalog ->
                listing(object, part, catalog, context.call()).reply(cursor, catalog.outages()));
  }

  private static Listing listing(Optional<String> object, String part, Catalog catalog, Call call) {
    Optional<NamedSource> source = object.flatMap(catalog::source);
    if (object.isPresent() && source.isEmpty()) {
      return FieldListing.of(catalog.describe(catalog.resolve(object.get())), part);
    }
    return new ObjectListing(catalog, part, source.isPresent())
        .of(source.map(List::of).orElse(catalog.sources()), call);
  }
}
