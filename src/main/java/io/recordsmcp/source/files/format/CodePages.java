package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Guesses the code page of text that is not Unicode. A table often holds too few words for the
 * detector alone, so a guess counts as sure only if the text that it gives looks like a language.
 */
final class CodePages {
  static final Charset CHINESE = Charset.forName("GB18030");

  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final Set<String> OTHER_EAST_ASIAN =
      Set.of("Big5", "EUC-KR", "EUC-JP", "Shift_JIS");
  private static final int ENOUGH_FOR_THE_DETECTOR = 40;
  private static final Pattern RUN_BEYOND_ASCII = Pattern.compile("[^\\p{ASCII}]{4}|\ufffd");

  /** What Polish, Czech, Hungarian or Turkish letters turn into when read as Western ones. */
  private static final Pattern ODD_IN_A_WORD =
      Pattern.compile("[³¹¾¼¥£¿¯ðþýÐÞÝìûŸ]\\p{L}|\\p{L}[¹¾¼¥¿¯ðþýŸ]|\\p{L}{3}³|ø[íá]|è[ní]");

  private CodePages() {}

  static Encoding guess(byte[] sample) {
    if (isDamagedUtf8(sample)) {
      return new Encoding(UTF_8, 0, "");
    }
    Optional<Charset> detected = detect(sample);
    Optional<Charset> rival = detected.filter(found -> OTHER_EAST_ASIAN.contains(found.name()));
    String chinese = new String(sample, CHINESE);
    long characters = beyondAscii(chinese);
    if (rival.isPresent() && characters >= ENOUGH_FOR_THE_DETECTOR) {
      return doubted(rival.get());
    }
    long common = chinese.codePoints().filter(CodePages::isCommonChinese).count();
    if (common * 2 > characters && !chinese.strip().contains("\ufffd")) {
      return common >= 2 && !mayBeKorean(chinese) ? new Encoding(CHINESE, 0, "") : doubted(CHINESE);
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
  private static boolean mayBeKorean(String chinese) {
    int[] leads =
        chinese
            .codePoints()
            .filter(CodePages::isCommonChinese)
            .distinct()
            .map(point -> Character.toString(point).getBytes(CHINESE)[0] & 0xff)
            .toArray();
    return leads.length >= 10 && IntStream.of(leads).allMatch(lead -> lead <= 0xc8);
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
