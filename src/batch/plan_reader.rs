//! Reading and checking a plan.

use std::collections::HashMap;
use std::path::Path;

use super::plan::{Part, Plan};
use super::values::{self, JobTable, Key, Problem};
use crate::base::units::parse_count;
use crate::base::{Error, Result};
use crate::board::Level;
use crate::formats::{Loader, ReadOptions, parse_text, read_text};
use crate::generate::LevelSet;
use crate::options::{FromKeys, GenOptions, Limits, ReadingOptions};
use crate::pipeline::earlier_levels;
use crate::record::HUMAN;

/// The most jobs in one plan.
const MAX_JOBS: usize = 1_000_000;

/// A job's keys that are not among the [`GenOptions`].
const OWN_KEYS: [&str; 9] = ["maze", "vary", "skip", "legend", "enclose", "name", "human", "repeats", "memory"];

/// The keys that mean something for levels that are taken as they are.
const HUMAN_KEYS: [&str; 10] =
    ["maze", "legend", "enclose", "name", "human", "memory", "solver", "solver-time", "solver-expansions", "no-rate"];

/// Reads the plan at `path`, whose level files are looked for in `base` first. The error holds every problem.
pub(crate) fn read_plan(path: &Path, base: &Path, out: Option<&Path>, flags: &Limits) -> Result<Plan, Vec<Error>> {
    let text = read_text(path).map_err(|error| vec![error])?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut reader = PlanReader {
        plan: Plan { name, path: path.to_owned(), text, ..Plan::default() },
        base,
        out,
        flags,
        mazes_by_value: HashMap::new(),
        maze_by_name: HashMap::new(),
        has_read_options: false,
        jobs: 0,
        problems: Vec::new(),
    };
    reader.read();

    let PlanReader { mut plan, mut problems, .. } = reader;
    if problems.is_empty() {
        tell_methods_apart(&mut plan.parts);
        return Ok(plan);
    }
    problems.sort_by_key(|problem| problem.line);
    problems.dedup();
    let at_line = |Problem { line, error }| error.at_line(path.display(), line);
    Err(problems.into_iter().map(at_line).collect())
}

/// Parts that were given one name but differ get the keys in which they do added to their names.
fn tell_methods_apart(parts: &mut [Part]) {
    let mut common_keys: HashMap<String, Vec<(String, String)>> = HashMap::new();
    for part in parts.iter() {
        let common = common_keys.entry(part.method.clone()).or_insert_with(|| part.canonical.clone());
        common.retain(|pair| part.canonical.contains(pair));
    }
    for part in parts {
        let common = &common_keys[&part.method];
        for pair in part.canonical.iter().filter(|pair| !common.contains(pair)) {
            part.method += &format!(" {}", spell(pair));
        }
    }
}

/// A key and its value as part of a method's name.
fn spell((key, value): &(String, String)) -> String {
    match key.as_str() {
        "order" => value.clone(),
        _ if value == "true" => key.clone(),
        _ => format!("{key}={value}"),
    }
}

struct PlanReader<'a> {
    plan: Plan,
    base: &'a Path,
    /// The batch's folder.
    out: Option<&'a Path>,
    /// The limits of the command line, which come before those of the plan.
    flags: &'a Limits,
    /// The indexes in `plan.mazes` of the levels that each value of `maze` stands for.
    mazes_by_value: HashMap<(String, ReadOptions), Vec<usize>>,
    /// The index in `plan.mazes` of each level, by its name or by the error that came in its place.
    maze_by_name: HashMap<(String, ReadOptions), usize>,
    /// Whether any job says how its mazes are read. If so, a value of `maze` cannot be checked alone.
    has_read_options: bool,
    jobs: usize,
    problems: Vec<Problem>,
}

impl PlanReader<'_> {
    fn read(&mut self) {
        let tables = match values::read(&self.plan.text, &mut self.problems) {
            Ok(tables) => tables,
            Err(problem) => return self.problems.push(problem),
        };
        for key in &tables.top {
            let result = self.read_top_key(key);
            self.note(key.line, result);
        }
        let mut keys = tables.defaults.iter().chain(tables.jobs.iter().flat_map(|job| &job.keys));
        self.has_read_options = keys.any(|key| ["legend", "enclose"].contains(&key.name.as_str()));
        let has_valid_defaults = self.check_keys(&tables.defaults);
        if tables.jobs.is_empty() && self.problems.is_empty() {
            self.note(1, Err(Error::input("the plan has no [[job]]")));
        }
        for JobTable { line, keys } in &tables.jobs {
            if self.check_keys(keys) && has_valid_defaults {
                let result = self.add_job(keys, &tables.defaults);
                self.note(*line, result);
            }
        }
    }

    fn note(&mut self, line: usize, result: Result<()>) {
        if let Err(error) = result {
            self.problems.push(Problem { line, error });
        }
    }

    fn read_top_key(&mut self, key: &Key) -> Result<()> {
        let text = &key.values[0].text;
        let refuse = |cause: String| invalid_value(&key.name, text, &cause);
        match key.name.as_str() {
            "name" | "memory" | "deadline" | "threads" if key.is_list => {
                return Err(refuse("it cannot be a list".to_owned()));
            }
            "name" => self.plan.name.clone_from(text),
            name @ ("memory" | "deadline" | "threads") => {
                let limit = Limits::from_keys(&[(name, text)]).map_err(|cause| refuse(cause.to_string()))?;
                self.plan.limits = limit.or(&self.plan.limits);
            }
            name => {
                let known = "above the first table stand name, memory, deadline and threads";
                return Err(Error::input(format!(
                    "unknown key {name:?}; {known}, and the rest in [defaults] or [[job]]"
                )));
            }
        }
        Ok(())
    }

    /// Checks each value alone, and says whether all are valid.
    fn check_keys(&mut self, keys: &[Key]) -> bool {
        let problems_before = self.problems.len();
        for key in keys {
            if let Err(error) = self.check_name(key) {
                self.note(key.line, Err(error));
                continue;
            }
            for value in &key.values {
                let result = self.check_value(&key.name, &value.text);
                self.note(value.line, result);
            }
        }
        self.problems.len() == problems_before
    }

    fn check_name(&self, key: &Key) -> Result<()> {
        let shared = GenOptions::keys();
        let known: Vec<&str> =
            OWN_KEYS.into_iter().chain(shared.iter().map(String::as_str).filter(|&key| key != "vary")).collect();
        let message = match key.name.as_str() {
            name @ ("name" | "human" | "legend" | "enclose") if key.is_list => format!("{name} cannot be a list"),
            name if known.contains(&name) => return Ok(()),
            name @ ("threads" | "deadline") => {
                format!("{name} holds for the whole batch; put it above the first table")
            }
            name => format!("unknown key {name:?}; a job's keys are {}", known.join(", ")),
        };
        Err(Error::input(message))
    }

    fn check_value(&mut self, key: &str, text: &str) -> Result<()> {
        let parsed = match key {
            "maze" | "vary" if !self.has_read_options => return self.mazes(text, ReadOptions::default()).map(drop),
            "maze" | "vary" | "skip" | "name" => Ok(()),
            "legend" | "enclose" => ReadingOptions::from_keys(&[(key, text)]).map(drop),
            "human" => text.parse::<bool>().map(drop).map_err(|_| Error::input("expected true or false")),
            "repeats" => parse_count(text).map(drop).map_err(Error::input),
            "memory" => Limits::from_keys(&[(key, text)]).map(drop),
            _ => GenOptions::from_keys(&[(key, text)]).map(drop),
        };
        parsed.map_err(|cause| invalid_value(key, text, &cause.to_string()))
    }

    /// The indexes of the levels that a value of `maze` stands for. Each file is read once.
    fn mazes(&mut self, value: &str, options: ReadOptions) -> Result<&[usize]> {
        if value == "-" || value.starts_with("-:") {
            return Err(Error::input("a plan cannot read standard input, as a batch must be able to start again"));
        }
        let key = (value.to_owned(), options);
        if !self.mazes_by_value.contains_key(&key) {
            let mut loader = Loader::new(options, parse_text);
            loader.own_batch = self.out.map(Path::to_owned);
            let levels = loader.read_named(self.base, value)?;
            self.plan.warnings.append(&mut loader.warnings);
            let indexes = levels.into_iter().map(|level| self.add_maze(level, options)).collect();
            self.mazes_by_value.insert(key.clone(), indexes);
        }
        Ok(&self.mazes_by_value[&key])
    }

    fn add_maze(&mut self, level: Result<Level>, options: ReadOptions) -> usize {
        let name = match &level {
            Ok(level) => level.name.clone(),
            Err(error) => error.to_string(),
        };
        *self.maze_by_name.entry((name, options)).or_insert_with(|| {
            self.plan.mazes.push(level);
            self.plan.mazes.len() - 1
        })
    }

    /// Adds a part for each combination of values from the job's lists.
    fn add_job(&mut self, own: &[Key], defaults: &[Key]) -> Result<()> {
        let human_key = own.iter().chain(defaults).find(|key| key.name == "human");
        let is_human = human_key.is_some_and(|key| key.values[0].text == "true");
        let (maze_keys, keys): (Vec<&Key>, Vec<&Key>) = with_defaults(own, defaults, is_human)?
            .into_iter()
            .partition(|key| ["maze", "vary"].contains(&key.name.as_str()));
        if maze_keys.len() > 1 {
            return Err(Error::input("the job has both a maze and a level to vary"));
        }
        let varies = maze_keys.iter().any(|key| key.name == "vary");
        let (skip_keys, keys): (Vec<&Key>, Vec<&Key>) = keys.into_iter().partition(|key| key.name == "skip");
        let first_values = combination(&keys, 0);
        let options = ReadingOptions::from_keys(&first_values)?.options();
        let mazes = self.mazes_of_job(&maze_keys, options, first_values.iter().any(|&(key, _)| key == "size"))?;
        let skipped: Vec<&str> =
            skip_keys.iter().flat_map(|key| &key.values).map(|value| value.text.as_str()).collect();
        let in_base =
            |name: &&str| Some(self.base.join(name)).filter(|path| path.exists()).unwrap_or_else(|| name.into());
        let memory = self.flags.clone().or(&self.plan.limits).memory_left(self.plan.skipped_bytes);
        let skip = earlier_levels(&skipped.iter().map(in_base).collect::<Vec<_>>(), self.out, options, memory?)?;
        self.plan.skipped_bytes += skip.bytes();

        let combinations = keys.iter().fold(1usize, |product, key| product.saturating_mul(key.values.len()));
        let too_many = || Error::input(format!("the plan has more than the limit of {MAX_JOBS} jobs"));
        if combinations.saturating_mul(mazes.len()) > MAX_JOBS {
            return Err(too_many());
        }
        for number in 0..combinations {
            let mut pairs = combination(&keys, number);
            let skipped = skipped.join(" ");
            pairs.extend((!skipped.is_empty()).then_some(("skip", skipped.as_str())));
            pairs.extend(varies.then_some(("vary", "")));
            let mut part = self.part(&pairs, mazes.clone(), is_human)?;
            part.request.settings.skip = skip.clone();
            self.jobs = self.jobs.saturating_add(mazes.len().saturating_mul(part.repeats as usize));
            self.plan.parts.push(part);
            if self.jobs > MAX_JOBS {
                return Err(too_many());
            }
        }
        Ok(())
    }

    fn mazes_of_job(&mut self, maze_keys: &[&Key], options: ReadOptions, has_size: bool) -> Result<Vec<Option<usize>>> {
        let mut mazes = Vec::new();
        for value in maze_keys.iter().flat_map(|key| &key.values) {
            mazes.extend(self.mazes(&value.text, options)?.iter().copied().map(Some));
        }
        let has_maze = !maze_keys.is_empty();
        match (has_maze, has_size) {
            (true, false) => Ok(mazes),
            (false, true) => Ok(vec![None]),
            (true, true) => Err(Error::input("the job has both a maze and a size for new ones")),
            (false, false) => Err(Error::input("the job has no maze, and no size for new ones")),
        }
    }

    fn part(&mut self, pairs: &[(&str, &str)], mazes: Vec<Option<usize>>, is_human: bool) -> Result<Part> {
        let value_of = |name: &str| pairs.iter().find(|(key, _)| *key == name).map(|&(_, text)| text);
        let mut flags = GenOptions::from_keys(pairs)?;
        flags.varies = value_of("vary").is_some();
        let memory = Limits::from_keys(pairs)?.memory;
        let repeats = value_of("repeats").map_or(Ok(1), parse_count).map_err(Error::input)?;

        let mut canonical = flags.canonical();
        if is_human {
            canonical.insert(0, (HUMAN.to_owned(), true.to_string()));
        }
        canonical.extend(memory.map(|size| ("memory".to_owned(), size.to_string())));
        canonical.extend(value_of("skip").map(|names| ("skip".to_owned(), names.to_owned())));
        let method = match value_of("name") {
            Some(name) => name.to_owned(),
            None if canonical.is_empty() => "default".to_owned(),
            None => canonical.iter().map(spell).collect::<Vec<_>>().join(" "),
        };
        // Each job puts in its own seed.
        let mut request = flags.request(0, LevelSet::default())?;
        request.count.get_or_insert(1);
        Ok(Part {
            method,
            mazes,
            shape: flags.shape()?,
            seed: flags.seed(),
            repeats,
            is_human,
            memory: memory.map(|size| size.0),
            request,
            canonical,
        })
    }
}

/// A job's own keys, and after them the defaults that apply to it and that it does not replace.
fn with_defaults<'a>(own: &'a [Key], defaults: &'a [Key], is_human: bool) -> Result<Vec<&'a Key>> {
    let applies = |key: &Key| !is_human || HUMAN_KEYS.contains(&key.name.as_str());
    if let Some(key) = own.iter().find(|key| !applies(key)) {
        return Err(Error::input(format!("{} has no meaning in a job with human = true", key.name)));
    }
    // A job's own maze replaces a default size, and the other way round.
    let replaces = |own: &Key, default: &Key| match (own.name.as_str(), default.name.as_str()) {
        ("maze" | "vary", "size" | "boxes" | "maze" | "vary") | ("size", "maze" | "vary") => true,
        (own, default) => own == default,
    };
    let inherited = defaults.iter().filter(|default| applies(default) && !own.iter().any(|own| replaces(own, default)));
    Ok(own.iter().chain(inherited).collect())
}

/// One value for each key. As `number` counts up, the last key changes fastest.
fn combination<'a>(keys: &[&'a Key], mut number: usize) -> Vec<(&'a str, &'a str)> {
    let mut pairs = Vec::new();
    for key in keys.iter().rev() {
        pairs.push((key.name.as_str(), key.values[number % key.values.len()].text.as_str()));
        number /= key.values.len();
    }
    pairs.reverse();
    pairs
}

fn invalid_value(key: &str, text: &str, cause: &str) -> Error {
    Error::input(format!("{key} = {text:?}: {cause}"))
}
