//! Boards inside prompts for language models.

use serde_json::{Value, json};
use sokobeta::Legend;

use crate::program::run_on;

const LEVEL: &str = "######\n#@$ .#\n#    #\n######";
const LATER: &str = "######\n# @$.#\n#    #\n######";
const OTHER: &str = "#####\n#.$@#\n#####";
const SIGNS: &str =
    "Push all boxes (X) onto targets (O).\n### Signs ###\n# Wall | _ Floor | O Target | X Box | P You\n";

fn ragen(board: &str) -> String {
    Legend::RAGEN.draw(&board.parse().unwrap()).unwrap()
}

fn chat(messages: &[(&str, String)]) -> Value {
    messages.iter().map(|(role, content)| json!({"role": role, "content": content})).collect()
}

/// The boards, and what the program says about them.
fn read(text: &str) -> (Vec<String>, String) {
    let ran = run_on("convert - --format json", text);
    (ran.records().iter().map(|record| record["board"].as_str().unwrap().to_owned()).collect(), ran.err)
}

#[test]
fn a_board_is_found_among_prose_in_every_named_legend() {
    for legend in [Legend::XSB, Legend::RAGEN, Legend::REASONING_GYM, Legend::GYM_SOKOBAN] {
        let rows = legend.draw(&LEVEL.parse().unwrap()).unwrap();
        let prompts = [
            format!("### Signs ###\n# Wall | _ Floor\n### Room ###\n{rows}\n### Your answer ###"),
            format!("The room: {rows}."),
            format!("Look:\n```text\n{rows}\n```\nNow move."),
            format!("Solve <board>{rows}</board> now"),
            format!("{rows}\nYour move"),
            format!("Solve this: {}\nNow.", rows.replace('\n', "|")),
            format!("Solve this:\n> {}", rows.replace('\n', "\n> ")),
        ];
        let rows: String = prompts.iter().map(|prompt| json!({ "prompt": prompt }).to_string() + "\n").collect();
        assert_eq!(read(&rows), (vec![LEVEL.to_owned(); prompts.len()], String::new()), "{rows}");
    }
    let list = "Given [[0,0,0,0,0],[0,2,4,5,0],[0,0,0,0,0]], what now?";
    assert_eq!(read(&json!({ "question": list }).to_string()).0, [OTHER]);
}

#[test]
fn prompts_are_found_in_any_structure_and_keep_their_titles() {
    let [one, two] = [LEVEL, OTHER].map(|board| format!("The room now:\n{}\n\nName your next step.", ragen(board)));
    let rows: [fn(&str, &str) -> Value; 7] = [
        |id, text| json!({"id": id, "prompt": text}),
        |id, text| json!({"id": id, "board": text}),
        |id, text| json!({"id": id, "level": text}),
        |id, text| json!({"id": id, "x": {"y": {"z": text}}}),
        |id, text| json!({"id": id, "system": SIGNS, "user": text, "response": "Right"}),
        |id, text| json!({"id": id, "messages": chat(&[("system", SIGNS.into()), ("user", text.into())])}),
        |id, text| json!({"id": id, "body": {"input": [{"role": "user", "content": [{"type": "text", "text": text}]}]}}),
    ];
    let mut texts = vec![
        json!({"A": one, "B": two}).to_string(),
        json!({"id": {"0": "A", "1": "B"}, "prompt": {"0": one, "1": two}}).to_string(),
        json!({"columns": ["id", "prompt"], "data": [["A", one], ["B", two]]}).to_string(),
        format!("id,prompt\nA,\"{one}\"\nB,\"{two}\"\n"),
        format!("system;text;id\n\"{SIGNS}\";\"{one}\";A\n\"{SIGNS}\";\"{two}\";B\n"),
        format!("title,board\nA,\"{one}\"\nB,{}\n", two.replace('\n', "\\n")),
    ];
    let quoted = |text: &str| chat(&[("user", text.into())]).to_string().replace('"', "\"\"");
    texts.push(format!("id,messages\nA,\"{}\"\nB,\"{}\"\n", quoted(&one), quoted(&two)));
    for row in rows {
        let [a, b] = [row("A", &one), row("B", &two)];
        texts.extend([format!("{a}\n{b}\n"), format!("{:#}", json!({"data": [a, b]}))]);
    }
    for text in texts {
        let ran = run_on("convert - --format json", &text);
        let read: Vec<_> = ran.records().iter().map(|record| json!([record["title"], record["board"]])).collect();
        assert_eq!((json!(read), ran.err.as_str()), (json!([["A", LEVEL], ["B", OTHER]]), ""), "\n{text}");
    }
    assert_eq!(read(&format!("prompt\n\"{one}\"\n\"{two}\"\n")).0, [LEVEL, OTHER]);
    assert_eq!(read(&json!([one, two]).to_string()).0, [LEVEL, OTHER]);
}

#[test]
fn examples_later_states_and_replies_are_passed_over_with_a_warning() {
    let [level, later, other] = [LEVEL, LATER, OTHER].map(|board| format!("The room:\n{}\n", ragen(board)));
    let says = |text: &str| text.to_owned();
    for row in [
        json!({"prompt": format!("An example.\n{other}\nNow yours.\n{level}")}),
        json!({"prompt": format!("{level}\nFor example:\n\n{}", ragen(OTHER))}),
        json!({"prompt": level, "example": ragen(OTHER)}),
        json!({"prompt": level, "guide": other, "response": later}),
        chat(&[("system", other.clone()), ("user", ragen(LEVEL))]),
        chat(&[("user", other.clone()), ("assistant", says("Left")), ("user", level.clone())]),
        chat(&[("user", level.clone()), ("assistant", other.clone()), ("user", later.clone())]),
    ] {
        let (boards, said) = read(&row.to_string());
        assert!(boards == [LEVEL] && said.contains("the prompt shows"), "{row}\n{boards:?}\n{said}");
    }
    let unreadable = chat(&[("system", other.clone()), ("user", says("Box: 2,3\nGoal: 2,5\nPlayer: 2,2"))]);
    assert!(read(&unreadable.to_string()).1.contains("may be only an example"));
    // A field with nothing but the board leaves no doubt.
    let row = json!({"question": format!("{other}{level}"), "metadata": {"gamestr": LEVEL}});
    assert_eq!(read(&row.to_string()), (vec![LEVEL.to_owned()], String::new()));
}

#[test]
fn a_prompt_that_could_be_misread_is_an_error() {
    let [level, other] = [LEVEL, OTHER].map(ragen);
    for (prompt, cause) in [
        (format!("First:\n{other}\nSecond:\n{level}"), "several boards"),
        (format!("An example:\n{other}\n\nYours:\n{}", level.replace('X', "?")), "unknown sign"),
        (format!("O: box\nX: goal\n{level}"), "another meaning"),
        (format!("Push the crates (O) onto X.\n{level}"), "another meaning"),
        (format!("Signs: O is a box, X is a target.\n{level}"), "another meaning"),
        (format!("- `.` = empty floor, `*` = goal\n- `.` = floor\n{LEVEL}"), "another meaning"),
    ] {
        let (boards, said) = read(&json!({ "prompt": prompt }).to_string());
        assert!(boards.is_empty() && said.contains(cause), "{prompt}\n{said}");
    }
    let swapped = json!({"prompt": format!("O: box\nX: goal\n{level}")}).to_string();
    let ran = run_on("convert - --format json --legend floor=_,box=O,goal=X,player=P", &swapped);
    assert_eq!(ran.record()["board"], "######\n#@. $#\n#    #\n######");
}
