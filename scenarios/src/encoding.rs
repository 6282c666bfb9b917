//! Bytes to text, in the one place that all readers share.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Flaw;

/// The text with `\n` for every line end, and a note if its encoding had to be worked out.
///
/// A byte-order mark outranks `label`, as it does in browsers.
pub fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, Option<String>), Flaw> {
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Flaw::new(
                "",
                format!("there is no encoding named `{label}`"),
                "use one such as utf-8, utf-16le, gbk, big5 or windows-1252",
            )
        })
    });
    let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
    let mut note = None;
    let encoding = match marked.or(named.transpose()?).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding,
        None if str::from_utf8(&bytes).is_ok() => UTF_8,
        None => {
            let encoding = legacy(&bytes)?;
            note = Some(format!("read as {}; if names look wrong, name the encoding with --encoding", encoding.name()));
            encoding
        }
    };
    let damaged = |bytes: &[u8]| {
        let text = encoding.decode_with_bom_removal(bytes).0;
        let at = text.find('\u{fffd}').unwrap_or(0);
        Flaw::at(
            &text,
            at..at + 3,
            format!("this is not valid {}", encoding.name()),
            "name the right encoding with --encoding, or save the file as UTF-8",
        )
    };
    let mut text = if encoding == UTF_8 {
        // In place, as the file may be hundreds of megabytes.
        String::from_utf8(bytes).map_err(|error| damaged(error.as_bytes()))?
    } else {
        let body = &bytes[mark_length.unwrap_or(0)..];
        encoding.decode_without_bom_handling_and_without_replacement(body).ok_or_else(|| damaged(&bytes))?.into_owned()
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // Old Windows programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\0') {
        return Err(Flaw::new(
            "",
            "this is not a text file that lotstream can read",
            "save it as UTF-8 text, CSV or XLSX",
        ));
    }
    if text.contains('\r') {
        if ends_lines_with_returns(&text) {
            text = text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.retain(|c| c != '\r')
        }
    }
    Ok((text, note))
}

/// Excel on an old Mac ends rows with `\r`, and breaks the lines inside a quoted cell with `\n`.
fn ends_lines_with_returns(text: &str) -> bool {
    !text.contains('\n')
        || text.split('"').step_by(2).all(|unquoted| !unquoted.trim_end_matches('\n').contains('\n'))
            && !text.contains("\r\n")
}

/// Digits and punctuation put a zero in every other byte of UTF-16, and text has none otherwise.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) * 8 > sample.len() && even.min(odd) * 4 < even.max(odd)).then_some(if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    })
}

/// Characters of the shop floor in both scripts. A file of a few words has too little for statistics.
const SHOP_CHARACTERS: &str = "产產品零部件数數量机機器设設备備单單时時间間工序车車床铣銑磨钻鑽轴軸齿齒轮輪泵装裝配焊接箱体體盖蓋板线線切割冲沖压壓热熱处處理检檢验驗包加中心电電阀閥壳殼座架螺杆桿涂塗漆";

/// Of the encodings that these shops use, the one under which the file looks most like language.
/// The general detector settles what is left.
fn legacy(bytes: &[u8]) -> Result<&'static Encoding, Flaw> {
    const SAMPLE_LINES: usize = 2000;
    let foreign_lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> =
        foreign_lines.take(SAMPLE_LINES).flat_map(|line| &line[..line.len().min(1 << 16)]).copied().collect();
    let (valid, invalid) = sample.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    if valid > 4 * invalid {
        return Ok(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let scores = [
        (GBK, chinese_score(&sample, GBK)),
        (BIG5, chinese_score(&sample, BIG5)),
        (WINDOWS_1252, western_score(&sample)),
    ];
    let best = scores.iter().map(|&(_, score)| score).fold(0.0, f64::max);
    let leaders: Vec<_> = scores.iter().filter(|&&(_, score)| score == best).map(|&(encoding, _)| encoding).collect();
    match leaders[..] {
        _ if best < 0.7 || leaders.contains(&detected) => Ok(detected),
        [only] => Ok(only),
        _ => {
            let names = leaders.iter().map(|encoding| encoding.name()).collect::<Vec<_>>().join(" or ");
            Err(Flaw::new(
                "",
                format!("the text could be {names}"),
                "name the encoding with --encoding, or save the file as UTF-8",
            ))
        }
    }
}

/// The share of characters from the encoding's block of common ones, plus that of the shop floor's.
fn chinese_score(sample: &[u8], encoding: &'static Encoding) -> f64 {
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(sample) else { return 0.0 };
    let (mut score, mut count, mut rest) = (0.0, 0.0_f64, sample);
    while let [lead, tail @ ..] = rest {
        rest = tail;
        if let (0x80.., [trail, tail @ ..]) = (lead, rest) {
            (rest, count) = (tail, count + 1.0);
            score += match (encoding == GBK, lead, trail) {
                (true, 0xA1..=0xA3 | 0xB0..=0xD7, 0xA1..) | (false, 0xA1..=0xC6, _) => 0.9,
                (true, 0xD8..=0xF7, 0xA1..) | (false, 0xC9..=0xF9, _) => 0.4,
                _ => 0.0,
            };
        }
    }
    (score + text.chars().filter(|&c| SHOP_CHARACTERS.contains(c)).count() as f64) / count.max(1.0)
}

/// The share of bytes beyond ASCII that stand as accents and signs do: alone, or as two letters in a word.
fn western_score(sample: &[u8]) -> f64 {
    let (mut plausible, mut count, mut at) = (0, 0, 0);
    for run in sample.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let in_word =
            [at.max(1) - 1, at + run.len()].iter().any(|&index| sample.get(index).is_some_and(u8::is_ascii_lowercase));
        at += run.len();
        if !run[0].is_ascii() {
            count += run.len();
            plausible += match run {
                [0xC0..=0xFF] => 1,
                [_] => usize::from(
                    WINDOWS_1252
                        .decode(run)
                        .0
                        .contains(|sign| "\u{a0}€£§°±²³µ¼½¾–—‘’“”„«»®©™…•·šŠžŽœŒº".contains(sign)),
                ),
                [0xC0..=0xFF, 0xC0..=0xFF] if in_word => 2,
                _ => 0,
            };
        }
    }
    0.95 * plausible as f64 / count.max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_or_two_is_enough() {
        let cases: [(&Encoding, &[&str]); 3] = [
            (GBK, &["泵", "车床", "齿轮箱", "轴", "水泵,叶轮", "A型支架", "法兰"]),
            (BIG5, &["泵", "車床", "齒輪箱", "軸", "水泵,葉輪", "A型支架", "法蘭"]),
            (WINDOWS_1252, &["Fräse", "Größe", "Gehäuse,Öl", "café", "pièce", "Ø20", "Peça,ação", "90°"]),
        ];
        for (encoding, words) in cases {
            for word in words {
                let text = format!("product,part\n{word},1\n");
                assert_eq!(decode(encoding.encode(&text).0.into_owned(), None).unwrap().0, text, "{}", encoding.name());
            }
        }
    }

    #[test]
    fn utf16_is_read_with_or_without_its_mark() {
        for text in ["\u{feff}a,1\r\n泵,2\r\n", "a,1\r\n泵,2\r\n"] {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(
                    decode(text.encode_utf16().flat_map(to_bytes).collect(), None).unwrap(),
                    ("a,1\n泵,2\n".to_owned(), None)
                );
            }
        }
    }

    #[test]
    fn one_bad_byte_in_utf8_is_shown_rather_than_garbling_the_rest() {
        let bytes = ["齿轮箱,车床\n轴,".as_bytes(), b"\xff\n"].concat();
        assert_eq!(decode(bytes, None).unwrap_err().place(), "2:3");
    }
}
