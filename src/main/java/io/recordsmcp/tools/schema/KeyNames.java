package io.recordsmcp.tools.schema;

import io.recordsmcp.text.Texts;
import java.util.regex.Pattern;

/** Whether one column's name suggests that it refers to another table's key. */
final class KeyNames {
  /** Any table may call its own key this. */
  private static final Pattern GENERIC =
      Pattern.compile("id|no|nr|num|number|key|code|index|row|name|编号|编码|序号|代码|名称|号");

  /** As in o_custkey and c_custkey. */
  private static final Pattern TABLE_INITIALS = Pattern.compile("^[a-z]{1,2}_(?=.{4})");

  private KeyNames() {}

  static boolean refersTo(String column, String table, String key) {
    String from = letters(column);
    String to = letters(key);
    if (!GENERIC.matcher(to).matches()) {
      return from.endsWith(to) || (to.endsWith(from) && !GENERIC.matcher(from).matches());
    }
    String entity = singular(letters(table.replaceFirst("(?i)^(dim|tbl|t)_", "")));
    String stem = from.endsWith(to) ? from.substring(0, from.length() - to.length()) : from;
    return !entity.isEmpty()
        && (singular(stem).endsWith(entity)
            || (stem.length() >= 3 && from.endsWith(to) && entity.startsWith(stem)));
  }

  private static String letters(String name) {
    return TABLE_INITIALS
        .matcher(Texts.fold(name))
        .replaceFirst("")
        .replaceAll("[^\\p{L}\\p{N}]", "");
  }

  private static String singular(String noun) {
    return noun.replaceFirst("ies$", "y")
        .replaceFirst("(?<=ss|x|ch|sh)es$|(?<!s)s$|(信息|档案|台账)?表?$", "");
  }
}
