package io.recordsmcp.tools.schema;

import io.recordsmcp.call.Workers;
import io.recordsmcp.catalog.Catalog;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.catalog.ObjectRef;
import io.recordsmcp.catalog.Table;
import io.recordsmcp.catalog.UnknownNameException;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.ToolContext;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.argument.QuotedNames;
import io.recordsmcp.tools.cursor.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

public final class SchemaTool implements Tool {
  private static final Parameter OBJECT = Parameter.optional("object", Parameter.Kind.STRING);
  private static final Parameter NAME_CONTAINS =
      Parameter.optional("name_contains", Parameter.Kind.STRING);
  private static final Parameter FRESH = Parameter.optional("fresh", Parameter.Kind.BOOLEAN);
  private static final Pattern NAME = Pattern.compile("(?:\"[^\"]*+\"|`[^`]*+`|[^,，])++");
  private static final int OBJECTS_AT_ONCE = 4;

  private final LikelyKeys likelyKeys = new LikelyKeys();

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
    List<String> written = arguments.texts(OBJECT);
    String part = Texts.fold(arguments.text(NAME_CONTAINS).orElse(""));
    Cursor cursor = Cursor.of(arguments, List.of(name(), written, part), context.now());
    return context
        .withTimeToSpare()
        .catalog(arguments.flag(FRESH))
        .reloadingOnUnknownName(
            catalog -> listing(written, part, catalog, context).reply(cursor, catalog.outages()));
  }

  private Listing listing(List<String> written, String part, Catalog catalog, ToolContext context) {
    List<NamedSource> sources = new ArrayList<>();
    List<ObjectRef> objects = new ArrayList<>();
    written.stream()
        .flatMap(text -> names(text, catalog).stream())
        .map(QuotedNames::unquoted)
        .forEach(
            name ->
                catalog
                    .source(name)
                    .ifPresentOrElse(sources::add, () -> objects.add(catalog.resolve(name))));
    Joins joins = new Joins(likelyKeys, catalog, context);
    if (sources.isEmpty() && !objects.isEmpty()) {
      List<Table> tables =
          Workers.map(
              objects.stream().distinct().toList(),
              OBJECTS_AT_ONCE,
              context.call(),
              catalog::describe);
      return FieldListing.of(tables, part, joins, context.format());
    }
    ListedObjects listed = ListedObjects.of(sources, objects, catalog, context.call());
    return part.isEmpty()
        ? new ObjectListing(listed, catalog, context).of(joins)
        : NameListing.of(part, listed, catalog);
  }

  /** Commas part names, unless they are in quotes or the whole text is an object's name. */
  private static List<String> names(String text, Catalog catalog) {
    List<String> names =
        NAME.matcher(text)
            .results()
            .map(MatchResult::group)
            .map(String::strip)
            .filter(name -> !name.isEmpty())
            .toList();
    if (names.size() > 1 && catalog.source(names.get(0)).isEmpty()) {
      try {
        catalog.resolve(QuotedNames.unquoted(text));
        return List.of(text);
      } catch (UnknownNameException several) {
        return names;
      }
    }
    return names;
  }
}
