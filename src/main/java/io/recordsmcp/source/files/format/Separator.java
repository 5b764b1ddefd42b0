package io.recordsmcp.source.files.format;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.recordsmcp.source.files.cell.Conventions.Hint;
import io.recordsmcp.source.files.layout.Line;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What stands between the cells of delimited text.
 *
 * @param declared the first line is Excel's {@code sep=}
 */
record Separator(char symbol, boolean declared) {
  private static final Pattern DECLARATION =
      Pattern.compile("(?i)\"?sep=([^\"\\r\\n])\"?[,;\\t ]*[\\r\\n]");
  private static final int SAMPLE_LINES = 200;

  private static final String CANDIDATES = "\t;,|";
  private static final double CUTS_FIRST_LINE = 0.1;

  /** In a tie more cells win. A comma's count less: it also stands in decimals and sentences. */
  private static final double COMMA_CELL = 0.0004;

  private static final double OTHER_CELL = 0.001;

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

  /** About the share of lines that it cuts evenly; 0 if it only stands inside some cells. */
  private double score(String beginning) throws IOException {
    List<Line> lines = sample(beginning);
    List<Line> table = lines.stream().dropWhile(line -> line.cells().size() < 2).toList();
    Map<Integer, Long> widths =
        table.stream()
            .map(line -> line.cells().size())
            .filter(width -> width > 1)
            .collect(groupingBy(identity(), counting()));
    long cut = widths.values().stream().mapToLong(Long::longValue).sum();
    int titles = lines.size() - table.size();
    boolean headedTable =
        cut * 2 > table.size() && (cut > 1 || titles == 1) && isWords(table.get(0));
    if (table.isEmpty() || (titles > 0 && !headedTable)) {
      return 0;
    }
    Map.Entry<Integer, Long> usual =
        Collections.max(widths.entrySet(), Map.Entry.comparingByValue());
    double share = (cut + usual.getValue()) / (2.0 * lines.size());
    double tieBreak = Math.min(usual.getKey(), 20) * (symbol == ',' ? COMMA_CELL : OTHER_CELL);
    return share + (titles == 0 ? CUTS_FIRST_LINE : 0) + tieBreak;
  }

  private static boolean isWords(Line line) {
    return line.filled().stream().anyMatch(cell -> !cell.isValue());
  }

  private List<Line> sample(String beginning) throws IOException {
    List<Line> lines = new ArrayList<>();

    try (Line.Reader reader =
        new DelimitedLines(new StringReader(beginning), symbol, DelimitedLines.Quoting.LENIENT)) {
      for (Line line = reader.nextFilled();
          line != null && lines.size() < SAMPLE_LINES;
          line = reader.nextFilled()) {
        // A comment says nothing of the separator, however many there are.
        if (line.cells().size() > 1 || !line.cell(0).text().startsWith("#")) {
          lines.add(line);
        }
      }
    }
    return lines;
  }
}
