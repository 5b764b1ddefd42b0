package io.recordsmcp.spi;

import io.recordsmcp.text.Texts;
import java.util.HashSet;
import java.util.Set;

/** Hands out names that differ from each other in any letter case: name, name_2, name_3. */
public final class UniqueNames {
  private final Set<String> taken = new HashSet<>();

  public String claim(String wanted) {
    String name = wanted;
    for (int suffix = 2; !taken.add(Texts.fold(name)); suffix++) {
      name = wanted + "_" + suffix;
    }
    return name;
  }
}
