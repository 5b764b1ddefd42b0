package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;
import org.mozilla.universalchardet.prober.distributionanalysis.Big5DistributionAnalysis;
import org.mozilla.universalchardet.prober.distributionanalysis.CharDistributionAnalysis;
import org.mozilla.universalchardet.prober.distributionanalysis.EUCJPDistributionAnalysis;
import org.mozilla.universalchardet.prober.distributionanalysis.EUCKRDistributionAnalysis;
import org.mozilla.universalchardet.prober.distributionanalysis.GB2312DistributionAnalysis;

/**
 * Guesses the code page of text that is not Unicode. A table often holds too few words for the
 * detector alone, so a guess counts as sure only if the text that it gives looks like a language.
 */
final class CodePages {
  static final Charset CHINESE = Charset.forName("GB18030");

  private static final Charset KOREAN = Charset.forName("x-windows-949");
  private static final double MOSTLY = 0.6;
  private static final int ENOUGH_FOR_KOREAN = 5;
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final Set<String> OTHER_EAST_ASIAN =
      Set.of("Big5", "EUC-KR", "EUC-JP", "Shift_JIS");
  private static final int ENOUGH_FOR_THE_DETECTOR = 40;
  private static final Pattern RUN_BEYOND_ASCII = Pattern.compile("[^\\p{ASCII}]{4}|\ufffd");

  /** What Polish, Czech, Hungarian or Turkish letters turn into when read as Western ones. */
  private static final Pattern ODD_IN_A_WORD =
      Pattern.compile(
          "[³¹¾¼¥£¿¯ðþýÐÞÝìûŸ]\\p{L}|\\p{L}[¹¾¼¥¿¯ðþýŸ]|\\p{L}{3}³|ø[íá]|è[ní]|\\p{L}[œ³]\\b|\\bœ[^iu]|œ[æcnl]|[ai]æ\\b|ñ\\b|ñ[sc]|õ[^e]|(?<![\\p{L}])[À-ÿ]{2,3}(?![\\p{L}])");

  private CodePages() {}

  static Encoding guess(byte[] sample) {
    if (isDamagedUtf8(sample)) {
      return new Encoding(UTF_8, 0, "");
    }
    Optional<Charset> detected = detect(sample);
    Optional<Charset> rival = detected.filter(found -> OTHER_EAST_ASIAN.contains(found.name()));
    String chinese = new String(sample, CHINESE);
    long characters = beyondAscii(chinese);
    if (rival.isPresent() && characters >= ENOUGH_FOR_THE_DETECTOR && !isHangul(sample)) {
      return doubted(rival.get());
    }
    Frequency inChinese = Frequency.of(sample, GB2312DistributionAnalysis::new);
    Frequency inKorean = Frequency.of(sample, EUCKRDistributionAnalysis::new);
    if (isHangul(sample) && inKorean.share() > MOSTLY && inKorean.share() > inChinese.share()) {
      return inKorean.frequent() >= ENOUGH_FOR_KOREAN
          ? new Encoding(KOREAN, 0, "")
          : doubted(KOREAN);
    }
    long common = chinese.codePoints().filter(CodePages::isCommonChinese).count();
    if (common * 2 > characters && !chinese.strip().contains("\ufffd")) {
      boolean rivalled =
          (isHangul(sample) && (inKorean.share() >= 0.5 || inKorean.distinct() >= 10))
              || Stream.of(
                      Frequency.of(sample, Big5DistributionAnalysis::new),
                      Frequency.of(sample, EUCJPDistributionAnalysis::new))
                  .anyMatch(other -> other.share() > Math.max(0.5, inChinese.share()))
              || (inChinese.share() < 0.5 && isOneAlphabet(sample));
      return common >= 2 && !rivalled ? new Encoding(CHINESE, 0, "") : doubted(CHINESE);
    }
    String western = new String(sample, WESTERN);
    if (!RUN_BEYOND_ASCII.matcher(western).find()) {
      return ODD_IN_A_WORD.matcher(western).find()
          ? doubted(WESTERN)
          : new Encoding(WESTERN, 0, "");
    }
    if (detected.equals(Optional.of(CHINESE)) && characters >= ENOUGH_FOR_THE_DETECTOR) {
      return new Encoding(CHINESE, 0, "");
    }
    boolean trustsDetector = characters >= ENOUGH_FOR_THE_DETECTOR || chinese.contains("\ufffd");
    return doubted(
        detected
            .filter(found -> trustsDetector || common == 0)
            .orElse(trustsDetector ? WESTERN : CHINESE));
  }

  /** Korean syllables share their codes with the first two thirds of common Chinese. */
  private static boolean isHangul(byte[] sample) {
    String text = new String(sample, KOREAN).strip();
    long syllables = text.chars().filter(unit -> unit >= '가' && unit <= '힣').count();
    return !text.contains("\ufffd") && syllables > 0.8 * beyondAscii(text);
  }

  /**
   * Cyrillic, Greek and Hebrew code pages have their letters from C0 on. Chinese has no such gap.
   */
  private static boolean isOneAlphabet(byte[] sample) {
    return IntStream.range(0, sample.length)
        .allMatch(at -> sample[at] >= 0 || sample[at] >= (byte) 0xc0);
  }

  /** How many different two-byte characters a text has, and how many are frequent in a language. */
  private record Frequency(int distinct, int frequent) {
    static Frequency of(byte[] sample, Supplier<CharDistributionAnalysis> language) {
      Set<Integer> seen = new HashSet<>();
      int frequent = 0;
      for (int at = 0; at + 1 < sample.length; at += sample[at] < 0 ? 2 : 1) {
        if (sample[at] < 0 && seen.add(sample[at] * 256 + (sample[at + 1] & 0xff))) {
          // The detector gives no verdict on fewer characters than this.
          CharDistributionAnalysis analysis = language.get();
          for (int copy = 0; copy <= CharDistributionAnalysis.MINIMUM_DATA_THRESHOLD; copy++) {
            analysis.handleOneChar(sample, at, 2);
          }
          frequent += analysis.getConfidence() > 0.5 ? 1 : 0;
        }
      }
      return new Frequency(seen.size(), frequent);
    }

    double share() {
      return (double) frequent / Math.max(1, distinct);
    }
  }

  private static Encoding doubted(Charset charset) {
    return new Encoding(
        charset,
        0,
        "The encoding %s is a guess, so letters may be wrong. Set encoding, or save as UTF-8."
            .formatted(charset.name()));
  }

  private static boolean isDamagedUtf8(byte[] sample) {
    String text = new String(sample, UTF_8);
    long broken = text.chars().filter(unit -> unit == '\ufffd').count();
    return beyondAscii(text) > 5 * broken;
  }

  private static Optional<Charset> detect(byte[] sample) {
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(sample);
    detector.dataEnd();
    return Optional.ofNullable(detector.getDetectedCharset())
        .filter(Charset::isSupported)
        .map(Charset::forName);
  }

  private static long beyondAscii(String text) {
    return text.codePoints().filter(point -> point > 0x7f).count();
  }

  /** GB 2312's punctuation and its 3,755 most used characters, which make up most of any text. */
  private static boolean isCommonChinese(int point) {
    if (point <= 0x7f) {
      return false;
    }
    byte[] code = Character.toString(point).getBytes(CHINESE);
    int lead = code[0] & 0xff;
    return code.length == 2
        && (code[1] & 0xff) >= 0xa1
        && ((lead >= 0xb0 && lead <= 0xd7) || lead == 0xa1 || lead == 0xa3);
  }
}
