//! What holds for any spelling of a file of levels, and for any damage to one.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};
use sokobeta::parse_levels;

use crate::fuzzed;
use crate::program::run_on;
use crate::support::property;

// In each list the plainest choice comes first, because a failure shrinks towards the first.

/// Places for a level's title `{t}` and its board `{b}`.
const LAYOUTS: &[&str] =
    &["{t}\n\n{b}\n\n", "; {t}\n{b}\n\n", "{b}\nTitle: {t}\n", "{t}\n```\n{b}\n```\n\n", ":: #\n{t}\n{b}\n\n"];
const FLOOR_SIGNS: &[&str] = &[" ", "-", "_", "\u{a0}"];
const ROW_STYLES: &[RowStyle] = &[RowStyle::Plain, RowStyle::Indented, RowStyle::RunLengths];
const LINE_ENDS: &[&str] = &["\n", "\r\n", "\r"];
const ENCODINGS: &[Encoding] = &[
    Encoding::Utf8,
    Encoding::Utf8WithMark,
    Encoding::Latin1,
    Encoding::Utf16BigWithMark,
    Encoding::Utf16LittleWithMark,
];

/// Bytes that mean something to one of the parsers, or are not text.
const DAMAGING_BYTES: &[u8] = b"\n\n#@$.*|()0129 -\t\":;,<>&[]{}\xff\0";

#[derive(Clone, Copy, Debug)]
enum RowStyle {
    Plain,
    Indented,
    RunLengths,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf8WithMark,
    Latin1,
    Utf16BigWithMark,
    Utf16LittleWithMark,
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => marked.into(),
            Self::Latin1 => text.chars().map(|sign| sign as u8).collect(),
            Self::Utf16BigWithMark => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16LittleWithMark => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }
}

/// A board, and a way to write it.
#[derive(Clone, Debug)]
struct SpeltBoard {
    board: String,
    floor_sign: &'static str,
    has_letters: bool,
    row_style: RowStyle,
}

impl SpeltBoard {
    fn strategy() -> impl Strategy<Value = Self> {
        (property::level(1..=4), select(FLOOR_SIGNS), any::<bool>(), select(ROW_STYLES))
            .prop_map(|(board, floor_sign, has_letters, row_style)| Self { board, floor_sign, has_letters, row_style })
    }

    fn text(&self) -> String {
        let mut text = self.board.replace(' ', self.floor_sign);
        if self.has_letters {
            text = text.replace('@', "p").replace('+', "P").replace('$', "b").replace('*', "B");
        }
        match self.row_style {
            RowStyle::RunLengths if text.is_ascii() => run_lengths(&text).replace('\n', "|"),
            RowStyle::Indented => format!("   {}", text.replace('\n', "  \n   ")),
            _ => text,
        }
    }
}

/// Writes each repeated sign as a count and the sign.
fn run_lengths(text: &str) -> String {
    let encode = |signs: &[u8]| match signs {
        [sign] => char::from(*sign).to_string(),
        _ => format!("{}{}", signs.len(), char::from(signs[0])),
    };
    text.as_bytes().chunk_by(|one, next| one == next).map(encode).collect()
}

fn title(index: usize) -> String {
    format!("Café #{index}")
}

#[test]
fn a_collection_reads_the_same_however_it_is_spelt() {
    let boards = vec(SpeltBoard::strategy(), 1..=7);
    let spellings = (boards, select(LAYOUTS), any::<bool>(), select(LINE_ENDS), select(ENCODINGS));
    property::check(400, spellings, |(boards, layout, is_trimmed, line_end, encoding)| {
        let mut text = String::new();
        let mut expected = Vec::new();
        for (index, spelt) in boards.into_iter().enumerate() {
            text += &layout.replace("{t}", &title(index)).replace("{b}", &spelt.text());
            expected.push((spelt.board, Some(title(index))));
        }
        let text = if is_trimmed { text.trim_end() } else { &text };
        let bytes = encoding.encode(&text.replace('\n', line_end));

        let levels = parse_levels("f", &bytes).unwrap().into_iter().map(Result::unwrap);
        let read: Vec<_> = levels.map(|level| (level.board.to_string(), level.title)).collect();
        assert_eq!(read, expected, "\n{text}");
    });
}

/// A byte that is put into a file, before another or in its place.
#[derive(Clone, Debug)]
struct Damage {
    place: Index,
    byte: u8,
    replaces: bool,
}

impl Damage {
    fn strategy() -> impl Strategy<Value = Self> {
        (any::<Index>(), select(DAMAGING_BYTES), any::<bool>()).prop_map(|(place, byte, replaces)| Self {
            place,
            byte,
            replaces,
        })
    }

    fn apply(&self, bytes: &mut Vec<u8>) {
        let place = self.place.index(bytes.len());
        if self.replaces {
            bytes[place] = self.byte;
        } else {
            bytes.insert(place, self.byte);
        }
    }
}

#[test]
fn damage_to_any_format_keeps_the_properties_that_are_fuzzed() {
    let sok = "Name\n1 2\n######\n#@$ .#\n# $ .#\n######\nComment:\nx\nComment-End:\nSolution\n2R2ld2R\n\n\
        6#|#@2(-$)2.#|6#\n";
    let converted = ["csv", "json", "slc", "sok --out-legend ragen", "csv --out-legend gym-sokoban"]
        .map(|format| run_on(&format!("convert - --format {format}"), sok).out);
    let pddl = run_on("convert - --format pddl", "5#|#@$.#|5#").out;
    let others = [
        &pddl,
        "{\"levels\": [{\"name\": 1, \"grid\": [[0,0,0,0,0],[0,5,4,2,0],[0,0,0,0,0]]}, [\"#####\", \"#@$.#\", \"#####\"]]}",
        "id,map\n1,\"#####\n#@$.#\n#####\"\n",
        "One\n===\nSolution: [r]L\n+ + + + +\n+ * @ X +\n+ + + + +\n\nTwo\n[[0 0 0 0 0]\n [0 5 4 2 0]\n [0 0 0 0 0]]\nSave\nR*\n",
        ":: Free\nDate: 1\n\nL1\n; RRR\n5#|#@$.#|5#\nAnswer:\nUp, Left\nComment:\n:: 5#\nComment-End:\n'L2'\n5#|#.$@#|5#\nSolutions\n1. Lx\n",
        "<SokobanLevels><Url>a&amp;b</Url><Level Notes='a&#10;b'><!-- c --><L>5#|#@$.#|5#</L></Level></SokobanLevels>",
        "wall=X,floor=,,goal=o",
    ];
    for sample in
        converted.iter().map(String::as_str).chain(others).chain([sok, "novelty,4C,h", "reverse:X4(2)Y2", "20..40"])
    {
        // The damaged text is the value, so that a failure shows it.
        let damaged = vec(Damage::strategy(), 1..=5).prop_map(|damages| {
            let mut bytes = sample.as_bytes().to_vec();
            for damage in damages {
                damage.apply(&mut bytes);
            }
            Text(bytes)
        });
        property::check(1000, damaged, |Text(bytes)| {
            fuzzed::levels(&bytes);
            fuzzed::names(&bytes);
        });
    }
}

/// Bytes that are shown as text, and not as a list of numbers.
struct Text(Vec<u8>);

impl std::fmt::Debug for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "b\"{}\"", self.0.escape_ascii())
    }
}
