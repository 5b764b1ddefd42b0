package io.recordsmcp.cli;

import io.recordsmcp.text.Spelling;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The words of a command line. The flags of a tool call come from the tool's own schema, so they
 * are read here by their form: {@code --name value}, {@code --name=value}, or a switch.
 *
 * @param flags by name, with underscores for hyphens; a flag may be repeated
 */
record CommandLine(String command, List<String> operands, Map<String, List<String>> flags) {
  private static final Set<String> SWITCHES =
      Set.of("help", "version", "fresh", "copy", "list", "delete", "force");
  private static final Pattern FLAG = Pattern.compile("(?s)--([a-z][a-z_-]*)(?:=(.*))?");

  static CommandLine parse(List<String> words) {
    List<String> operands = new ArrayList<>();
    Map<String, List<String>> flags = new LinkedHashMap<>();
    Deque<String> rest = new ArrayDeque<>(words);
    while (!rest.isEmpty()) {
      String word = rest.remove();
      Matcher flag = FLAG.matcher(word.equals("-h") ? "--help" : word);
      if (word.equals("--")) {
        operands.addAll(rest);
        rest.clear();
      } else if (flag.matches()) {
        String name = flag.group(1).replace('-', '_');
        String value = flag.group(2) == null ? valueOf(name, rest) : flag.group(2);
        flags.computeIfAbsent(name, first -> new ArrayList<>()).add(value);
      } else {
        operands.add(word);
      }
    }
    return new CommandLine(
        operands.isEmpty() ? "stdio" : operands.get(0), operands.stream().skip(1).toList(), flags);
  }

  Optional<String> flag(String name) {
    return flags.getOrDefault(name, List.of()).stream().reduce((earlier, later) -> later);
  }

  /** Every command takes --config as well. */
  void allowOnly(int mostOperands, Collection<String> names) {
    List<String> allowed =
        Stream.concat(names.stream(), Stream.of("config")).map(CommandLine::written).toList();
    for (String flag : flags.keySet().stream().map(CommandLine::written).toList()) {
      if (!allowed.contains(flag)) {
        throw new UsageException(
            "%s takes no %s.%s".formatted(command, flag, Spelling.didYouMean(flag, allowed)));
      }
    }
    if (operands.size() > mostOperands) {
      throw new UsageException(
          "%s did not expect \"%s\". Put an argument with spaces in quotes."
              .formatted(command, operands.get(mostOperands)));
    }
  }

  private static String valueOf(String name, Deque<String> rest) {
    if (SWITCHES.contains(name)) {
      return !rest.isEmpty() && List.of("true", "false").contains(rest.element())
          ? rest.remove()
          : "true";
    }
    if (rest.isEmpty()) {
      throw new UsageException(written(name) + " needs a value, or is not a flag of this program.");
    }
    return rest.remove();
  }

  private static String written(String name) {
    return "--" + name.replace('_', '-');
  }
}
