package io.recordsmcp.source.files.format;

import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

final class ColumnNames {
  private static final int LONGEST = 200;
  private static final Pattern INVISIBLE = Pattern.compile("[\ufeff\u200b]");
  private static final Pattern SPACE = Pattern.compile("\\h");

  private ColumnNames() {}

  /** Names on one line, none empty and no two alike. A made-up name never takes a written one. */
  static List<String> of(List<String> headers) {
    List<String> tidy = headers.stream().map(ColumnNames::tidy).toList();
    UniqueNames unique = new UniqueNames();
    tidy.stream().map(Texts::fold).distinct().forEach(unique::claim);
    Set<String> seen = new HashSet<>();
    List<String> names = new ArrayList<>();
    for (String name : tidy) {
      if (name.isEmpty()) {
        names.add(unique.claim("column_" + (names.size() + 1)));
      } else {
        names.add(seen.add(Texts.fold(name)) ? name : unique.claim(name));
      }
    }
    return names;
  }

  static String tidy(String header) {
    String visible = INVISIBLE.matcher(header).replaceAll("");
    return Texts.oneLine(SPACE.matcher(visible).replaceAll(" "), LONGEST);
  }
}
