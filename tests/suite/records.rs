//! The library's records and formats, set beside the program's output.

use sokobeta::{
    Budget, Control, Difficulty, ErrorKind, Format, Generator, Level, PDDL_DOMAIN, Rating, Record, RecordWriter,
    Settings, Solver, parse_levels, parse_records, read_records,
};

use crate::level;
use crate::program::{run, run_in, run_on};

const FORMATS: [Format; 8] =
    [Format::Sok, Format::Json, Format::Csv, Format::Svg, Format::Slc, Format::Boxoban, Format::Pddl, Format::Table];

/// Levels with two solutions, with weights, and with a box on a goal, which Boxoban cannot hold.
const PACK: &str = "\
#######
#  @  #
# $ $ #
#.   .#
#######
Title: =Two <boxes>
Author: Zoë

######
# @$.#
######
Title: Weighted
Weights: 7
Solution: lrR
Solution: r

######
#@$.*#
######
Title: Placed
";

fn all(records: Vec<sokobeta::Result<Record>>) -> Vec<Record> {
    records.into_iter().map(Result::unwrap).collect()
}

fn corridor() -> Record {
    let mut level = Level::new("corridor", "6#|#@$ .#|6#".parse().unwrap());
    level.solutions = vec!["RR".into()];
    Record::from_level(&level)
}

fn text_of(mut writer: RecordWriter<Vec<u8>>, records: &[Record]) -> String {
    for record in records {
        writer.write_record(record).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn written(format: Format, records: &[Record]) -> String {
    text_of(RecordWriter::new(Vec::new(), format), records)
}

#[test]
fn every_format_is_written_as_the_program_writes_it() {
    let records = all(parse_records("stdin", PACK.as_bytes()).unwrap());
    assert_eq!(records[1].other_solutions.as_deref(), Some("lrR"));
    for format in FORMATS {
        let count = match format {
            Format::Pddl => 1,
            Format::Boxoban => 2,
            _ => 3,
        };
        let writer = RecordWriter::new(Vec::new(), format);
        let writer = writer.with_columns(&["boxes", "pushes", "moves", "title"], "stdin:1".len() as u16).unwrap();
        let ran = run_on(&format!("convert --format {format} -- -:1-{count}"), PACK);
        assert_eq!(ran.code, Some(0), "{format}: {}", ran.err);
        assert_eq!(text_of(writer, &records[..count]), ran.out, "{format}");
    }
}

#[test]
fn stored_records_keep_every_field_on_their_way_through_the_library() {
    for file in ["records.jsonl", "records.csv", "records.sok", "batch"] {
        let name = format!("tests/frozen/1/{file}");
        let records = all(read_records(&name).unwrap());
        for format in [Format::Sok, Format::Json, Format::Csv, Format::Svg, Format::Slc] {
            assert_eq!(written(format, &records), run(&format!("convert {name} --format {format}")).out, "{file}");
        }
        for format in [Format::Json, Format::Csv] {
            assert_eq!(all(parse_records("again", written(format, &records).as_bytes()).unwrap()), records);
        }
    }
    let picked = all(read_records("xsokoban/2,5").unwrap());
    assert_eq!(picked[1].to_level().unwrap(), level("xsokoban/5"));
}

#[test]
fn planning_problems_and_their_domain_are_the_programs() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), "convert xsokoban/1-2 --format pddl --out plans").code, Some(0));
    let saved = |name: &str| std::fs::read_to_string(folder.path().join("plans").join(name)).unwrap();
    let records = all(read_records("xsokoban/1-2").unwrap());
    assert_eq!(saved("domain.pddl"), PDDL_DOMAIN);
    assert_eq!(saved("p002.pddl"), records[1].to_pddl(2).unwrap());

    let mut writer = RecordWriter::new(Vec::new(), Format::Pddl);
    writer.write_record(&records[0]).unwrap();
    assert_eq!(writer.write_record(&records[1]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(writer.finish().unwrap(), saved("p001.pddl").as_bytes());
}

#[test]
fn rated_and_solved_records_are_the_programs() {
    let control = Control::default();
    let mut rated = Vec::new();
    let mut solved = Vec::new();
    for level in parse_levels("stdin", PACK.as_bytes()).unwrap() {
        let mut level = level.unwrap();
        let mut record = Record::from_level(&level);
        record.set_rating(&sokobeta::rate(&level.board, &control).unwrap());
        record.set_difficulty(&sokobeta::difficulty(&level.board, 3.0, Budget::default(), &control).unwrap(), 3.0);
        rated.push(record);

        let saved = std::mem::take(&mut level.solutions);
        let mut record = Record::from_level(&level);
        let verdict = sokobeta::solve(&level.board, &Solver::Optimal, Budget::default(), &control).unwrap();
        record.set_verdict(&Solver::Optimal, &verdict);
        let others = saved.iter().map(|steps| sokobeta::replay(&level.board, steps).unwrap().to_string());
        let others: Vec<String> = others.filter(|other| Some(other) != record.solution.as_ref()).collect();
        record.other_solutions = (!others.is_empty()).then(|| others.join(" "));
        solved.push(record);
    }
    assert_eq!(written(Format::Json, &rated), run_on("rate - --human --bonus 3 --format json", PACK).out);
    // A .sok file has no timings.
    assert_eq!(written(Format::Sok, &solved), run_on("solve - --solver optimal", PACK).out);
}

#[test]
fn a_generated_record_is_the_programs() {
    let maze = level("xsokoban/1");
    let mut settings = Settings::default();
    settings.order = Some("novelty,h2".parse().unwrap());
    settings.budget = Budget::expansions(300);
    settings.seed = 7;
    let made = Generator::new(&maze.board).unwrap().generate(&settings, &Control::default()).unwrap();
    let ran = run("gen --maze xsokoban/1 --order novelty,h2 --expansions 300 --seed 7 --solver none --no-rate");
    assert_eq!(written(Format::Sok, &[Record::from_generated(&maze, &made)]), ran.out);
}

#[test]
fn an_edited_record_is_replayed_before_it_is_written() {
    let edits: [fn(&mut Record); 3] = [
        |record| record.solution = Some("R".into()),
        |record| record.other_solutions = Some("RlrR R".into()),
        |record| record.board = "7#|#@$  .#|7#".into(),
    ];
    for format in FORMATS {
        let mut writer = RecordWriter::new(Vec::new(), format);
        for edit in edits {
            let mut record = corridor();
            edit(&mut record);
            let error = writer.write_record(&record).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::WrongSolution);
            assert!(error.to_string().starts_with("corridor: "), "{error}");
        }
        assert_eq!(text_of(writer, &[corridor()]), written(format, &[corridor()]));
    }

    let mut record = corridor();
    record.solution = Some("2r".into());
    record.pushes = Some(99);
    assert_eq!(written(Format::Json, &[record]), written(Format::Json, &[corridor()]));
}

#[test]
fn reading_refuses_a_wrong_solution_and_leaves_out_a_wrong_spare() {
    let csv = "level,board,solution,other_solutions\nbad,6#|#@$ .#|6#,R,\nspare,6#|#@$ .#|6#,RR,R RlrR";
    let [bad, spare] = parse_records("pack", csv.as_bytes()).unwrap().try_into().unwrap();
    assert_eq!(bad.unwrap_err().kind(), ErrorKind::WrongSolution);
    let spare = spare.unwrap();
    assert_eq!(spare.other_solutions.as_deref(), Some("RlrR"));
    assert_eq!(spare.warnings.len(), 1);
}

#[test]
fn a_level_that_boxoban_cannot_hold_takes_no_number() {
    let mut records = all(parse_records("stdin", PACK.as_bytes()).unwrap());
    let mut writer = RecordWriter::new(Vec::new(), Format::Boxoban);
    let error = writer.write_record(&records.pop().unwrap()).unwrap_err();
    let ran = run_on("convert - --format boxoban --sort=-title", PACK);
    assert!(ran.code == Some(2) && ran.err.contains(&error.to_string()), "{}", ran.err);
    records.reverse();
    assert_eq!(text_of(writer, &records), ran.out);
}

#[test]
fn unknown_fields_are_skipped_and_unknown_columns_refused() {
    let csv = "level,id,board\none,123456789012345678901234567890,5#|#@$.#|5#";
    assert_eq!(all(parse_records("pack", csv.as_bytes()).unwrap())[0].level, "one");
    let error = RecordWriter::new(Vec::new(), Format::Table).with_columns(&["id"], 0).unwrap_err();
    assert!(error.to_string().starts_with("unknown field \"id\""), "{error}");
}

#[test]
fn results_and_formats_come_back_from_their_text() {
    let board = corridor().to_board().unwrap();
    let rating = sokobeta::rate(&board, &Control::default()).unwrap();
    assert_eq!(serde_json::from_str::<Rating>(&serde_json::to_string(&rating).unwrap()).unwrap(), rating);
    let found = sokobeta::difficulty(&board, Difficulty::BONUS, Budget::default(), &Control::default()).unwrap();
    assert_eq!(serde_json::from_str::<Difficulty>(&serde_json::to_string(&found).unwrap()).unwrap(), found);
    for format in FORMATS {
        assert_eq!(format.to_string().parse(), Ok(format));
    }
}
