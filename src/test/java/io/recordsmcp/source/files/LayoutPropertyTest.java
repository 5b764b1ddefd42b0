package io.recordsmcp.source.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.files.Spreadsheet.Format;
import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.testing.Seeds;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Invented tables, plain or dressed as reports are. {@code -Dlayouts=20000} tries more. */
class LayoutPropertyTest {
  private static final int TABLES = Integer.getInteger("layouts", 500);
  private static final List<String> NAMES =
      List.of(
          "Bolts",
          "Nuts",
          "Hex keys",
          "Washers",
          "Oil",
          "Rivets",
          "Drill bits",
          "Glue",
          "螺栓",
          "Кабель");
  private static final List<String> ODD_NAMES =
      List.of(
          "Che: Part One",
          "Total Eclipse",
          "Sum of Us",
          "Mean Streets",
          "Max",
          "#9 Dream",
          "1999",
          "Source Code",
          "*batteries",
          "Democratic Republic of the Congo",
          "注射器：小号",
          "M*A*S*H");
  private static final List<String> GROUPS = List.of("North", "South", "East", "West", "Centre");
  private static final List<String> TOTALS =
      List.of("Total Sales", "人民币合计", "Итого", "총계", "Gesamtbetrag", "Toplam", "Somme", "ALL", "");
  private static final List<String> REMARKS =
      List.of(
          "注：数据为初步核算数",
          "Source: head office",
          "# exported by a script",
          "制表人：王",
          "Quelle: eigene Zahlen",
          "* provisional",
          "```");

  @TempDir Path folder;

  private enum Column {
    ID("no", "序号"),
    GROUP("region", "地区"),
    DAY("day", "日期"),
    NAME("item", "物品"),
    COUNT("units", "数量"),
    AMOUNT("amount", "金额");

    final String title;
    final String translation;

    Column(String title, String translation) {
      this.title = title;
      this.translation = translation;
    }
  }

  @Test
  void aDressedTableGivesItsRecordsOrSaysThatItMayNot() throws IOException {
    int clean = 0;
    List<String> misread = new ArrayList<>();
    for (int seed = 0; seed < TABLES; seed++) {
      Report report = new Report(random(seed), false);
      Format format = report.pick(List.of(Format.values()));
      Spreadsheet sheet = report.dressed(format);
      Result table = sheet.readAs(format, folder);
      assertAccountsFor(sheet, table);
      if (table.caveats().isEmpty() && plain(table).equals(report.lines())) {
        clean++;
      } else if (table.caveats().isEmpty()) {
        misread.add("seed %d, %s:%n%s%n%s".formatted(seed, format, sheet, table.notes()));
      }
    }
    System.out.printf("%d of %d dressed tables gave the clean rows%n", clean, TABLES);
    assertThat(misread).isEmpty();
    assertThat(clean).isGreaterThanOrEqualTo(TABLES * 9 / 10);
  }

  @Test
  void anUndressedTableLosesNoRowAndRaisesNoDoubt() throws IOException {
    List<String> misread = new ArrayList<>();
    for (int seed = 0; seed < TABLES; seed++) {
      Report report = new Report(random(-seed), true);
      Spreadsheet sheet = report.undressed();
      Result table = sheet.readAs(seed % 10 == 0 ? Format.XLSX : Format.CSV, folder);
      if (!table.caveats().isEmpty() || !plain(table).equals(report.lines())) {
        misread.add("seed %d:%n%s%n%s".formatted(-seed, sheet, table.notes()));
      }
    }
    assertThat(misread).isEmpty();
  }

  @Test
  void aPlainTableOfSmallNumbersAndOddNamesLosesNoRow() throws IOException {
    List<String> misread = new ArrayList<>();
    for (int seed = 0; seed < 2 * TABLES; seed++) {
      Spreadsheet sheet = plainTable(random(1_000_000 + seed));
      Result table = sheet.readAs(seed % 20 == 0 ? Format.XLSX : Format.CSV, folder);
      if (table.rows().size() != sheet.rows().stream().filter(row -> !row.isEmpty()).count() - 1) {
        misread.add("seed %d:%n%s%n%s".formatted(seed, sheet, table.notes()));
      }
    }
    assertThat(misread).isEmpty();
  }

  private static Spreadsheet plainTable(Random random) {
    int most = List.of(3, 9, 20, 60).get(random.nextInt(4));
    int blanks = random.nextInt(3) * 15;
    boolean gaps = random.nextInt(4) == 0;
    List<String> prices =
        random.nextBoolean()
            ? List.of("18.37")
            : List.of("9.99", "19.99", "10", "20", "29.99", "4.50");
    List<String> header = new ArrayList<>(List.of("name", "qty"));
    Stream.of("no", "shelf", "price", "amount")
        .filter(name -> random.nextBoolean())
        .forEach(name -> header.add(name.equals("no") ? 0 : header.size(), name));
    List<List<String>> rows = new ArrayList<>(List.of(header));
    for (int no = 1, size = 2 + random.nextInt(random.nextBoolean() ? 6 : 40); no <= size; no++) {
      BigDecimal price = new BigDecimal(prices.get(random.nextInt(prices.size())));
      BigDecimal quantity = BigDecimal.valueOf(1 + random.nextInt(most));
      List<String> names = random.nextInt(4) == 0 ? ODD_NAMES : NAMES;
      Map<String, Object> values =
          Map.of(
              "no",
              no,
              "name",
              names.get(random.nextInt(names.size())),
              "qty",
              quantity,
              "shelf",
              GROUPS.get(random.nextInt(GROUPS.size())),
              "price",
              price,
              "amount",
              price.multiply(quantity));
      rows.addAll(
          Collections.nCopies(
              gaps && no > 1 && random.nextInt(5) == 0 ? 1 + random.nextInt(2) : 0, List.of()));
      rows.add(
          header.stream()
              .map(
                  name ->
                      name.equals(header.get(0)) || random.nextInt(100) >= blanks
                          ? String.valueOf(values.get(name))
                          : "")
              .toList());
    }
    return new Spreadsheet(rows);
  }

  /** Every row is in the cells, and each that is left out below the header's first is named. */
  private void assertAccountsFor(Spreadsheet sheet, Result table) {
    Result cells = new Tables(folder).read("t_cells");
    List<Object> roles = cells.column("_role");
    String said = String.join(" ", table.omissions());
    assertThat(cells.column("A").stream().map(text -> text == null ? "" : text))
        .as("%s", sheet)
        .containsExactlyElementsOf(
            sheet.rows().stream()
                .limit(roles.size())
                .map(row -> row.get(0).replace("^", ""))
                .toList());
    assertThat(sheet.rows().subList(roles.size(), sheet.rows().size()))
        .allMatch(row -> String.join("", row).isEmpty());
    assertThat(Collections.frequency(roles, "record")).isEqualTo(table.rows().size());
    for (int index = roles.indexOf("header") + 1; index < roles.size(); index++) {
      if (roles.get(index).equals("other")) {
        assertThat(said).as("%s", sheet).containsPattern("another table|other tables");
      } else if (!List.of("record", "blank").contains(roles.get(index))
          && roles.contains("header")) {
        assertThat(said).as("%s", sheet).containsPattern("\\b" + (index + 1) + "\\b");
      }
    }
  }

  /**
   * Among thousands of new tables, a record equals a sum by chance and is rightly doubted. So a new
   * seed counts only with {@code -Dlayouts}, when someone reads the failures.
   */
  private static Random random(long seed) {
    return new Random(System.getProperty("layouts") == null ? seed : Seeds.of(seed));
  }

  private static List<String> plain(Result table) {
    return table.lines().stream().map(LayoutPropertyTest::withoutEndZeros).toList();
  }

  private static String withoutEndZeros(String line) {
    return line.replaceAll("(\\.\\d*?)0+\\b", "$1").replaceAll("\\.(?!\\d)", "");
  }

  private static final class Report {
    private final Random random;
    private final List<Column> columns = new ArrayList<>();
    private final List<List<List<String>>> groups = new ArrayList<>();
    private final List<List<String>> rows = new ArrayList<>();

    Report(Random random, boolean anySize) {
      this.random = random;
      for (Column column : Column.values()) {
        if (column == Column.NAME || column == Column.AMOUNT || random.nextBoolean()) {
          columns.add(column);
        }
      }
      int size = anySize ? pick(List.of(2, 3, 4, 5, 8, 30, 200)) : 2 + random.nextInt(5);
      boolean sparse = anySize && random.nextBoolean();
      int scale = random.nextInt(2) * 2;
      int id = 0;
      for (String group : GROUPS.subList(0, anySize ? 1 : 1 + random.nextInt(3))) {
        List<List<String>> records = new ArrayList<>();
        for (int index = 0; index < size; index++) {
          List<String> record = new ArrayList<>();
          id++;
          for (Column column : columns) {
            boolean missing = sparse && !record.isEmpty() && random.nextInt(5) == 0;
            record.add(missing ? "" : value(column, id, group, scale));
          }
          records.add(record);
        }
        groups.add(records);
      }
    }

    List<String> lines() {
      return records().stream()
          .map(
              record ->
                  record.stream().map(text -> text.isEmpty() ? "null" : text).collect(joining("|")))
          .map(LayoutPropertyTest::withoutEndZeros)
          .toList();
    }

    Spreadsheet undressed() {
      rows.add(header());
      rows.addAll(records());
      return new Spreadsheet(rows);
    }

    Spreadsheet dressed(Format format) {
      if (oneIn(5)) {
        rows.addAll(
            Spreadsheet.of(
                    pick(
                        List.of(
                            "Account,Main;Period,March;",
                            "Seller,Payment,Channel;shop,P-1,bank;;")))
                .rows());
      }
      List<List<String>> page = new ArrayList<>();
      if (oneIn(3)) {
        page.add(across("Stock report", format));
      }
      page.addAll(headerRows());
      rows.addAll(page);
      int total = random.nextInt(5);
      if (total == 0) {
        rows.add(sums(pick(TOTALS), records(), 1));
      }
      boolean subtotals = groups.size() > 1 && oneIn(3);
      boolean headings = groups.size() > 1 && oneIn(5);
      boolean paged = !headings && oneIn(5);
      boolean merged = format.merges() && oneIn(3);
      String subtotal = pick(List.of("%s Total", "%s小计", "Итого %s", "Subtotal", "%s in all"));
      for (int index = 0; index < groups.size(); index++) {
        if (paged && index > 0) {
          rows.addAll(page);
        }
        if (headings) {
          rows.add(across("== " + GROUPS.get(index).toUpperCase(Locale.ROOT) + " ==", format));
        }
        addRecords(groups.get(index), merged);
        if (subtotals) {
          rows.add(sums(subtotal.replace("%s", GROUPS.get(index)), groups.get(index), 1));
        }
      }
      addEnd(total);
      return new Spreadsheet(rows);
    }

    private void addRecords(List<List<String>> records, boolean merged) {
      int group = columns.indexOf(Column.GROUP);
      for (int index = 0; index < records.size(); index++) {
        List<String> cells = new ArrayList<>(records.get(index));
        if (merged && group >= 0 && index > 0) {
          cells.set(group, "^");
        } else if (!merged && oneIn(40)) {
          rows.add(List.of("# second batch"));
        }
        rows.add(cells);
      }
    }

    private void addEnd(int total) {
      if (total == 1 || total == 2) {
        rows.addAll(Collections.nCopies(random.nextInt(2), List.of("")));
        rows.add(sums(pick(TOTALS), records(), 1));
      }
      if (total == 2 && oneIn(2)) {
        rows.add(sums("Средн.", records(), records().size()));
      }
      if (oneIn(3)) {
        rows.add(List.of(pick(REMARKS)));
      }
      if (oneIn(5)) {
        rows.addAll(
            Spreadsheet.of(
                    pick(List.of(";By kind;kind,share;Metal,61;Other,39", ";code,site;7,Oslo")))
                .rows());
      }
    }

    private List<List<String>> headerRows() {
      int amount = columns.size() - 1;
      List<String> other = new ArrayList<>(Collections.nCopies(columns.size(), ""));
      switch (random.nextInt(8)) {
        case 0 -> other = columns.stream().map(column -> column.translation).toList();
        case 1 -> other.set(amount, pick(List.of("(EUR)", "万元", "kg")));
        case 2 -> {
          if (columns.contains(Column.COUNT)) {
            List<String> upper = new ArrayList<>(header().subList(0, amount - 1));
            upper.addAll(List.of("Sales", "<"));
            other = new ArrayList<>(Collections.nCopies(amount - 1, "^"));
            other.addAll(header().subList(amount - 1, amount + 1));
            return List.of(upper, other);
          }
          return List.of(header());
        }
        default -> {
          return List.of(header());
        }
      }
      return List.of(header(), other);
    }

    private List<String> across(String text, Format format) {
      List<String> cells = new ArrayList<>(List.of(text));
      cells.addAll(Collections.nCopies(format.merges() && oneIn(2) ? columns.size() - 1 : 0, "<"));
      return cells;
    }

    private List<String> sums(String label, List<List<String>> records, int divisor) {
      List<String> cells = new ArrayList<>(List.of(label));
      for (int index = 1; index < columns.size(); index++) {
        BigDecimal sum = BigDecimal.ZERO;
        boolean summed = columns.get(index).compareTo(Column.COUNT) >= 0;
        for (List<String> record : summed ? records : List.<List<String>>of()) {
          sum = sum.add(new BigDecimal(record.get(index)));
        }
        cells.add(
            summed
                ? sum.divide(new BigDecimal(divisor), 2, RoundingMode.HALF_UP).toPlainString()
                : "");
      }
      return cells;
    }

    private String value(Column column, int id, String group, int scale) {
      return switch (column) {
        case ID -> Integer.toString(id);
        case GROUP -> group;
        case DAY -> LocalDate.of(2024, 1, 1).plusDays(random.nextInt(300)).toString();
        case NAME -> pick(NAMES.subList(0, id % 7 == 0 ? NAMES.size() : NAMES.size() - 2));
        case COUNT -> Integer.toString(1 + random.nextInt(20));
        case AMOUNT ->
            BigDecimal.valueOf(1 + random.nextInt(scale == 0 ? 900 : 90_000), scale)
                .toPlainString();
      };
    }

    private List<String> header() {
      return columns.stream().map(column -> column.title).toList();
    }

    private List<List<String>> records() {
      return groups.stream().flatMap(List::stream).toList();
    }

    private boolean oneIn(int times) {
      return random.nextInt(times) == 0;
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }
  }
}
