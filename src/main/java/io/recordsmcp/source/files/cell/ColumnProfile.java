package io.recordsmcp.source.files.cell;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.files.cell.Conventions.Hint;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.UnreadableValueException;
import io.recordsmcp.text.SqlText;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sees every cell of a column, and then names the type that loses none of them. */
public final class ColumnProfile {
  private static final int CELLS_BETWEEN_SIFTS = 1_024;

  /** How programs export a missing value. Unlike a placeholder, it says nothing more. */
  private static final Set<String> NULLS = Set.of("NULL", "null", "\\N", "NaN", "nan");

  private static final Pattern NAMES_A_DATE =
      Pattern.compile("(?i:(?<![a-z])(date|day|dt)(?![a-z]))|Date\\b|birthday|日期|生日");
  private static final Pattern NAMES_A_VERSION = Pattern.compile("(?i)version$|版本号?$");

  /** How a bare number, date or truth value begins, and no placeholder or null does. */
  private static final String BARE_VALUE = "(?i)^(-?[0-9]|true$|false$)";

  private static final String LIKE_A_NUMBER =
      "[^\\pL\\d]{0,2}[1-9][\\d.,]*[^\\pL\\d]{0,2}|-?0[.,]\\d+";

  private final String name;
  private final boolean namesADate;
  private final BooleanCandidate truths = new BooleanCandidate();
  private final NumberCandidate points = new NumberCandidate(DecimalMark.POINT);
  private final NumberCandidate commas = new NumberCandidate(DecimalMark.COMMA);
  private final DateCandidate monthFirst;
  private final DateCandidate dayFirst;
  private final List<TypeCandidate> readings;
  private final DistinctValues fewValues = new DistinctValues();
  private TypeCandidate[] open;
  private long seen;
  private boolean anyFilled;
  private boolean anyUnquoted;
  private boolean anyTextMark;
  private boolean anyNullWord;

  public ColumnProfile(String name) {
    this.name = name;
    namesADate = NAMES_A_DATE.matcher(name).find();
    monthFirst = new DateCandidate(DateOrder.MDY, namesADate);
    dayFirst = new DateCandidate(DateOrder.DMY, namesADate);
    readings = List.of(truths, points, commas, monthFirst, dayFirst);
    open = readings.toArray(TypeCandidate[]::new);
  }

  public void see(Cell cell, long row) {
    if (cell.isBlank()) {
      if (cell.origin() == Cell.Origin.QUOTED) {
        fewValues.see(cell.text());
      }
      return;
    }
    anyFilled = true;
    fewValues.see(cell.text());
    if (isNullWord(cell.text())) {
      anyNullWord = true;
      return;
    }
    anyUnquoted |= cell.origin() != Cell.Origin.QUOTED;
    anyTextMark |= cell.hasTextMark();
    for (TypeCandidate reading : open) {
      reading.see(cell, row);
    }
    if (++seen % CELLS_BETWEEN_SIFTS == 0 && open.length > 0) {
      open = Stream.of(open).filter(reading -> !reading.gaveUp()).toArray(TypeCandidate[]::new);
    }
  }

  public boolean isEmpty() {
    return !anyFilled;
  }

  /** All its values, if it is a column of text that repeats a few. */
  public List<String> options(DataType type) {
    return type == Scalar.VARCHAR ? fewValues.all() : List.of();
  }

  /**
   * Whether reading it as this type takes more than a cast: it has placeholders, multipliers or
   * text marks, which a statement may want to see.
   */
  public boolean losesSpelling(DataType type) {
    return type != Scalar.VARCHAR
        && (anyTextMark
            || points.anyMultiplier()
            || commas.anyMultiplier()
            || readings.stream()
                .anyMatch(reading -> reading.fitsAll() && !reading.firstPlaceholder().isEmpty()));
  }

  /**
   * Makes an SQL condition on a further cell that is not blank: that it leaves the column's type,
   * options and notes as they are. Empty if the cells so far have not settled those.
   */
  public Optional<UnaryOperator<String>> settledAs(InferredType inferred) {
    if (inferred.type() != Scalar.VARCHAR) {
      return inferred
          .routine()
          .filter(pattern -> !anyNullWord && !losesSpelling(inferred.type()))
          .map(pattern -> cell -> "regexp_full_match(%s, '%s')".formatted(cell, pattern));
    }
    // A number among text would count in the sums that prove a total.
    if (!readings.stream().allMatch(TypeCandidate::gaveUp) || points.fits() + commas.fits() > 0) {
      return Optional.empty();
    }
    if (fewValues.areTooMany()) {
      return Optional.of(cell -> "NOT regexp_full_match(%s, '%s')".formatted(cell, LIKE_A_NUMBER));
    }
    String options = fewValues.all().stream().map(SqlText::literal).collect(joining(", "));
    return options.isEmpty()
        ? Optional.empty()
        : Optional.of(cell -> cell + " IN (" + options + ")");
  }

  /**
   * How to read the cells seen so far.
   *
   * @param sql how a statement names this column, for advice on casting it
   */
  public InferredType typing(Conventions conventions, String sql) {
    InferredType inferred = bestTyping(conventions, sql);
    boolean idOfOtherType =
        name.equalsIgnoreCase(ObjectSchema.ID)
            && (inferred.type() != Scalar.BIGINT || losesSpelling(inferred.type()));
    return idOfOtherType ? text("") : inferred;
  }

  Optional<DateOrder> provenDateOrder() {
    return onlyFitting(dayFirst, monthFirst).map(DateCandidate::order);
  }

  Optional<DecimalMark> provenDecimalMark() {
    return anyUnquoted ? onlyFitting(points, commas).map(NumberCandidate::mark) : Optional.empty();
  }

  private InferredType bestTyping(Conventions conventions, String sql) {
    if (dayFirst.fitsAll() || monthFirst.fitsAll()) {
      return dates(conventions);
    }
    // JSON holds amounts in strings to keep them exact, and whole numbers to mark them as codes.
    if (anyUnquoted
        ? points.fitsAll() || commas.fitsAll()
        : points.fitsAll() && points.hasDecimals()) {
      return numbers(conventions, sql);
    }
    if (anyUnquoted && truths.fitsAll()) {
      return typed(truths, conventions.zone(), "", "");
    }
    TypeCandidate nearest = readings.stream().max(comparingLong(TypeCandidate::fits)).orElseThrow();
    if (nearest.fitsAll()) {
      return text("Strings that hold %s: %s.".formatted(nearest.plural(), nearest.cast(sql)));
    }
    return text(nearest.fitsMost() ? nearest.whyText(sql) : "");
  }

  private InferredType dates(Conventions conventions) {
    Optional<DateOrder> known = provenDateOrder().or(conventions::dateOrder);
    DateOrder likely = conventions.hint() == Hint.SEMICOLONS ? DateOrder.DMY : DateOrder.MDY;
    DateCandidate reading = known.orElse(likely) == DateOrder.DMY ? dayFirst : monthFirst;
    String zone = reading.needsZone() ? "Times are in " + conventions.zone().getId() + "." : "";
    if (reading.firstOrdered().isEmpty()) {
      return typed(reading, conventions.zone(), zone, "");
    }
    String order = reading == dayFirst ? "day first" : "month first";
    if (known.isPresent()) {
      return typed(reading, conventions.zone(), ("Written " + order + ". " + zone).strip(), "");
    }
    String doubt =
        "Dates such as %s are ambiguous, and were read %s. Set date_order to dmy or mdy."
            .formatted(TypeCandidate.quoted(reading.firstOrdered()), order);
    return typed(reading, conventions.zone(), zone, doubt);
  }

  private InferredType numbers(Conventions conventions, String sql) {
    Optional<DecimalMark> known = provenDecimalMark().or(conventions::decimalMark);
    boolean showsComma = points.firstMarked().contains(",");
    boolean semicolons = conventions.hint() == Hint.SEMICOLONS;
    DecimalMark likely = semicolons && showsComma ? DecimalMark.COMMA : DecimalMark.POINT;
    NumberCandidate reading = known.orElse(likely) == DecimalMark.COMMA ? commas : points;
    String example = reading.firstMarked();
    if (reading.type() == Scalar.VARCHAR) {
      return text("Text, to keep every digit.");
    }
    if (!reading.firstOpenEnded().isEmpty()) {
      return text(
          "Text because %s may mean 'and over'. If the hyphen is a minus: TRY_CAST(regexp_replace(%s, '(.*)-$', '-\\1') AS %s)."
              .formatted(
                  TypeCandidate.quoted(reading.firstOpenEnded()), sql, reading.type().sql()));
    }
    if (!example.isEmpty() && NAMES_A_VERSION.matcher(name).find()) {
      return text(""); // 1.10 is not 1.1.
    }
    if (namesADate && reading.likeDayNumbers() && (example.isEmpty() || known.isPresent())) {
      return typed(
          reading,
          conventions.zone(),
          "If these are Excel's day numbers: DATE '1899-12-30' + floor(%s)::INT.".formatted(sql),
          "");
    }
    String unit = reading.unit().isEmpty() ? "" : "In " + reading.unit() + ". ";
    if (example.isEmpty() || known.isPresent() || !(showsComma || semicolons)) {
      String mark = reading == commas && !example.isEmpty() ? "Written with decimal commas." : "";
      return typed(reading, conventions.zone(), (unit + mark).strip(), "");
    }
    String guess =
        "%s was read as %s. Set decimal_mark to point or comma."
            .formatted(
                TypeCandidate.quoted(example),
                reading.read(Cell.written(example), reading.type(), conventions.zone()));
    return conventions.hint() == Hint.COMMAS
        ? typed(reading, conventions.zone(), unit + guess, "")
        : typed(reading, conventions.zone(), unit.strip(), "The numbers are ambiguous: " + guess);
  }

  private static <R extends TypeCandidate> Optional<R> onlyFitting(R one, R other) {
    return one.fitsAll() == other.fitsAll()
        ? Optional.empty()
        : Optional.of(one.fitsAll() ? one : other);
  }

  private InferredType typed(TypeCandidate candidate, ZoneId zone, String note, String doubt) {
    DataType type = candidate.type();
    String missing =
        candidate.firstPlaceholder().isEmpty()
            ? ""
            : " Placeholders such as %s are NULL."
                .formatted(TypeCandidate.quoted(candidate.firstPlaceholder()));
    Optional<UnaryOperator<String>> cast = candidate.exactCast(zone);
    if (anyNullWord || !missing.isEmpty()) {
      cast =
          cast.map(
              bare ->
                  text ->
                      "CASE WHEN regexp_matches(%s, '%s') THEN %s END"
                          .formatted(text, BARE_VALUE, bare.apply(text)));
    }
    return new InferredType(
        type,
        cell -> read(cell, candidate, type, zone),
        cast,
        candidate
            .routine()
            .filter(pattern -> !(namesADate && candidate instanceof NumberCandidate)),
        (note + missing).strip(),
        doubt);
  }

  private static @Nullable Object read(
      Cell cell, TypeCandidate candidate, DataType type, ZoneId zone) {
    if (isMissing(cell)) {
      return null;
    }
    Object value = candidate.read(cell, type, zone);
    if (value == null && !cell.isPlaceholder()) {
      throw new UnreadableValueException();
    }
    return value;
  }

  public static InferredType text(String note) {
    return new InferredType(
        Scalar.VARCHAR,
        cell -> cell.origin() != Cell.Origin.QUOTED && cell.isBlank() ? null : cell.text(),
        Optional.of(UnaryOperator.identity()),
        Optional.empty(),
        note,
        "");
  }

  private static boolean isMissing(Cell cell) {
    return cell.isBlank() || isNullWord(cell.text());
  }

  private static boolean isNullWord(String text) {
    return text.length() <= 4 && text.length() > 1 && text.charAt(0) > '9' && NULLS.contains(text);
  }
}
