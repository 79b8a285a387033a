//! What `report` reads and prints. `tests/page` tries the page itself in a browser.

use crate::folder::Scratch;
use crate::program::run;

const PLAN: &str =
    "[[job]]\nname = '@a, b'\nmaze = 'xsokoban/1-2'\norder = ['2C,h', 'h1']\nseed = [1, 2]\nexpansions = 500";

#[test]
fn a_folder_its_records_and_its_csv_as_a_spreadsheet_saves_it_give_one_report() {
    let scratch = Scratch::new(PLAN);
    scratch.batch("--out out", 0);
    let mut saved = csv::WriterBuilder::new().delimiter(b';').terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for row in
        csv::ReaderBuilder::new().has_headers(false).from_path(scratch.path("out/records.csv")).unwrap().records()
    {
        let local = |cell: &str| {
            if cell.parse::<f64>().is_ok() { cell.replace('.', ",") } else { cell.replace("false", "FALSE") }
        };
        saved.write_record(row.unwrap().iter().map(local)).unwrap();
    }
    scratch.write("saved/records.csv", [b"\xEF\xBB\xBF".to_vec(), saved.into_inner().unwrap()].concat());

    let report = |source: &str, page: &str| {
        let ran = scratch.run(&format!("report {source} --title T"));
        assert_eq!(ran.code, Some(0), "{}", ran.err);
        let text = scratch.read(page);
        std::fs::remove_file(scratch.path(page)).unwrap();
        (ran.out, text)
    };
    let first = report("out", "out/report.html");
    let (table, _) = &first;
    assert_eq!(table.lines().map(|line| &line[..10]).collect::<Vec<_>>(), ["method    ", "@a, b 2C,h", "@a, b h1  "]);
    assert!(report("out/records.jsonl", "out/report.html") == first);
    assert!(report("out/records.csv", "out/report.html") == first);
    assert!(report("saved/records.csv", "saved/report.html") == first);
}

#[test]
fn a_bad_record_is_named_and_the_rest_are_reported() {
    let scratch = Scratch::new("");
    let record = |rest: &str| format!("{{\"board\":\"5#|#@$.#|5#\",{rest}}}\n");
    scratch.write(
        "r.jsonl",
        ["\"solution\":\"R\"", "\"solution\":\"L\"", "\"h1\":\"x\"", "\"version\":2"].map(record).concat(),
    );
    let ran = scratch.run("report r.jsonl");
    assert_eq!(ran.code, Some(2));
    for cause in ["(line 2): step 1", "(line 3): not a record", "(line 4): the record has version 2"] {
        assert!(ran.err.contains(cause), "{}", ran.err);
    }
    assert!(scratch.read("report.html").contains("<b>1</b> level<"));
    assert!(scratch.run("report r.jsonl --out r.jsonl").err.contains("is also the input"));
    assert!(scratch.run("report r.jsonl --out other.csv").err.contains("must end in .html"));
    assert!(scratch.run("report .").err.contains("no batch's folder"));
}

#[test]
fn a_missing_verdict_does_not_count_as_unsolved() {
    let record = |(seed, status): (u32, &str)| {
        format!(r#"{{"board":"5#|#@$.#|5#","seed":{seed},"solver":"auto","solver_status":"{status}"}}"#) + "\n"
    };
    let verdicts =
        [(1, "solved"), (1, "solved"), (2, "timeout"), (2, "solved"), (3, "timeout"), (4, "timeout"), (4, "failed")];
    let scratch = Scratch::new("");
    scratch.write("r.jsonl", verdicts.map(record).concat());
    let table = scratch.run("report r.jsonl").out;
    assert_eq!(
        table.split_whitespace().collect::<Vec<_>>().join(" "),
        "method levels tried solved sd solver=auto 7 2 1.5 0.7"
    );
}

#[test]
fn a_trace_has_the_score_that_a_shorter_search_ends_with() {
    let made = |expansions: u64| {
        let flags = "--order novelty,h2 --seed 1 --no-rate --solver none --format json";
        run(&format!("gen --maze xsokoban/2 {flags} --expansions {expansions}")).record()
    };
    let trace = made(5000)["trace"].as_str().unwrap().to_owned();
    let points: Vec<Vec<u64>> =
        trace.split(' ').map(|point| point.split('=').map(|number| number.parse().unwrap()).collect()).collect();
    for expansions in [1, 8, 64, 1024, 5000] {
        assert_eq!(made(expansions)["sampled_h2"], points.iter().rfind(|point| point[0] <= expansions).unwrap()[1]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_gets_the_page_which_shows_replayed_lengths_and_the_paper_only_beside_its_own_methods() {
    let scratch = Scratch::new("");
    let page = |mazes: usize, against: Option<&str>| {
        let record = |maze: usize| {
            serde_json::json!({
            "level": format!("xsokoban/{maze}"), "board": "5#|#@$.#|5#", "solution": "R", "pushes": 98765, "h4": 1, "sampled_h4": 1,
            "search": "gbfs", "order": "novelty,4C,h", "against": against,
        }).to_string()
        };
        scratch.write("one.jsonl", (1..=mazes).map(record).collect::<Vec<_>>().join("\n"));
        let piped =
            r#"mkfifo pipe; "$0" report one.jsonl --out pipe >&2 & timeout 60 cat pipe; wait; test -p pipe && rm pipe"#;
        let ran = scratch.shell(piped);
        assert!(ran.code == Some(0) && ran.out.contains("</html>") && !ran.out.contains("98765"), "{}", ran.err);
        ran.out
    };
    let pages = [page(90, None), page(89, None), page(90, Some("auto"))];
    assert_eq!(pages.map(|page| page.contains("176.33")), [true, false, false]);
}
