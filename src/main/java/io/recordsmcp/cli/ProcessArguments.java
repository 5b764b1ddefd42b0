package io.recordsmcp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Recovers arguments that the JVM could not decode: under LANG=C it turns each byte of Chinese into
 * U+FFFD.
 */
final class ProcessArguments {
  private ProcessArguments() {}

  static List<String> decode(String[] arguments) {
    List<String> given = List.of(arguments);
    if (given.stream().noneMatch(argument -> argument.indexOf('\uFFFD') >= 0)) {
      return given;
    }
    try {
      List<String> raw =
          List.of(
              new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8).split("\0", -1));
      return raw.size() > given.size()
          ? raw.subList(raw.size() - 1 - given.size(), raw.size() - 1)
          : given;
    } catch (IOException notLinux) {
      return given;
    }
  }
}
