package io.recordsmcp.source.files.format;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.recordsmcp.source.files.cell.Conventions.Hint;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;

/**
 * What stands between the cells of delimited text.
 *
 * @param declared the first line is Excel's {@code sep=}
 */
record Separator(char symbol, boolean declared) {
  private static final Pattern DECLARATION =
      Pattern.compile("(?i)\"?sep=([^\"\\r\\n])\"?[,;\\t ]*[\\r\\n]");
  private static final int SAMPLE_LINES = 200;

  /** In a tie the rarer one wins: commas also stand inside decimals and sentences. */
  private static final String CANDIDATES = "\t;,|";

  /** The symbol that cuts most lines of the file's beginning into equally many cells. */
  static Separator detect(String beginning, char usual) throws IOException {
    Matcher declaration = DECLARATION.matcher(beginning);
    if (declaration.lookingAt()) {
      return new Separator(declaration.group(1).charAt(0), true);
    }
    Separator best = new Separator(usual, false);
    double bestScore = 0;
    for (int index = 0; index < CANDIDATES.length(); index++) {
      Separator candidate = new Separator(CANDIDATES.charAt(index), false);
      double score = candidate.score(beginning);
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return bestScore > 0 ? best : ofOneColumn(beginning, best);
  }

  CSVFormat format() {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(symbol)
        .setIgnoreEmptyLines(false)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }

  Hint hint() {
    return switch (symbol) {
      case ',' -> Hint.COMMAS;
      case ';' -> Hint.SEMICOLONS;
      default -> Hint.NONE;
    };
  }

  String name() {
    return switch (symbol) {
      case ',' -> "comma";
      case ';' -> "semicolon";
      case '\t' -> "tab";
      default -> "'" + symbol + "'";
    };
  }

  /** A lone column of 1,5 and 2,25 is not cut at its commas. */
  private static Separator ofOneColumn(String beginning, Separator usual) throws IOException {
    boolean cuts = usual.sample(beginning).stream().anyMatch(line -> line.cells().size() > 1);
    return cuts && usual.symbol == ',' ? new Separator('\t', false) : usual;
  }

  private double score(String beginning) throws IOException {
    List<Line> lines = sample(beginning);
    // Only a line of words can be a header; without one, the first line sets the width.
    int first = 0;
    while (first < lines.size() && lines.get(first).cells().size() < 2) {
      first++;
    }
    if (first == lines.size() || (first > 0 && !isWords(lines.get(first)))) {
      return 0;
    }
    List<Integer> widths = lines.stream().skip(first).map(line -> line.cells().size()).toList();
    Map<Integer, Long> counts = widths.stream().collect(groupingBy(identity(), counting()));
    long cut = widths.size() - counts.getOrDefault(1, 0L);
    if (first > 0 && (cut * 2 <= widths.size() || (cut == 1 && first > 1))) {
      return 0;
    }
    counts.remove(1);
    Map.Entry<Integer, Long> usual =
        counts.entrySet().stream().max(Map.Entry.comparingByValue()).orElseThrow();
    double share = (cut + usual.getValue()) / (2.0 * lines.size());
    return share
        + (first == 0 ? 0.1 : 0)
        + Math.min(usual.getKey(), 20) * (symbol == ',' ? 0.0004 : 0.001);
  }

  private static boolean isWords(Line line) {
    return line.filled().stream().anyMatch(cell -> !cell.isValue());
  }

  private List<Line> sample(String beginning) throws IOException {
    List<Line> lines = new ArrayList<>();
    CSVFormat lenient = format().builder().setTrailingData(true).setLenientEof(true).get();
    try (Line.Reader reader = new DelimitedLines(new StringReader(beginning), lenient)) {
      for (Line line = reader.nextFilled();
          line != null && lines.size() < SAMPLE_LINES;
          line = reader.nextFilled()) {
        lines.add(line);
      }
    } catch (CSVException notThisSeparator) {
      return List.of();
    }
    return lines;
  }
}
