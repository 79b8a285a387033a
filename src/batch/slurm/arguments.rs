//! The user's own arguments for `sbatch`, as far as they decide how the array is sized.

use std::ffi::OsString;

/// An option of `sbatch` that takes a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    Array,
    Clusters,
    Cpus,
    Memory,
    MemoryPerCpu,
    MemoryPerGpu,
    Partition,
    Time,
}

/// Each with its letter, its name, and the shortest start of that name which `sbatch` takes for it.
const SETTINGS: [(Setting, Option<char>, &str, &str); 8] = [
    (Setting::Array, Some('a'), "array", "ar"),
    (Setting::Clusters, Some('M'), "clusters", "cluster"),
    (Setting::Cpus, Some('c'), "cpus-per-task", "cpus-per-t"),
    (Setting::Memory, None, "mem", "mem"),
    (Setting::MemoryPerCpu, None, "mem-per-cpu", "mem-per-c"),
    (Setting::MemoryPerGpu, None, "mem-per-gpu", "mem-per-g"),
    (Setting::Partition, Some('p'), "partition", "part"),
    (Setting::Time, Some('t'), "time", "time"),
];

/// The letters of the options that take no value, and so can stand before others in one word.
const SWITCHES: &str = "hHOQsvVW";

#[derive(Default)]
pub(super) struct Arguments {
    /// The words, each with the setting that it belongs to. `--quiet` is left out, since it hides the job's number.
    words: Vec<(OsString, Option<Setting>)>,
    values: Vec<(Setting, String)>,
}

impl Arguments {
    pub fn parse(words: &[OsString]) -> Self {
        let mut parsed = Self::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let Some(text) = word.to_str() else {
                parsed.words.push((word.clone(), None));
                continue;
            };
            let Some(text) = without_quiet(text) else { continue };
            let found = setting_in(&text);
            parsed.words.push((text.as_str().into(), found.map(|(setting, _)| setting)));
            match found {
                Some((setting, Some(value))) => parsed.values.push((setting, value.to_owned())),
                Some((setting, None)) => {
                    if let Some(value) = words.next() {
                        parsed.values.push((setting, value.to_string_lossy().into_owned()));
                        parsed.words.push((value.clone(), Some(setting)));
                    }
                }
                None => {}
            }
        }
        parsed
    }

    /// The last value that was given, as that is the one which counts.
    pub fn value(&self, wanted: Setting) -> Option<&str> {
        self.values.iter().rfind(|(setting, _)| *setting == wanted).map(|(_, value)| value.as_str())
    }

    /// The words to pass on, without those of some settings.
    pub fn words_without(&self, left_out: &[Setting]) -> Vec<OsString> {
        let is_kept = |setting: &Option<Setting>| setting.is_none_or(|setting| !left_out.contains(&setting));
        self.words.iter().filter(|(_, setting)| is_kept(setting)).map(|(word, _)| word.clone()).collect()
    }

    /// `sbatch` refuses two different ways of asking for memory.
    pub fn names_memory(&self) -> bool {
        [Setting::Memory, Setting::MemoryPerCpu, Setting::MemoryPerGpu].iter().any(|&kind| self.value(kind).is_some())
    }

    /// The MiB that a task with `cpus` gets, if they are named. `--mem=0` asks for all that its node has.
    pub fn mebibytes(&self, cpus: u64) -> Option<u64> {
        let cpus = self.value(Setting::Cpus).and_then(|count| count.parse().ok()).unwrap_or(cpus);
        let per_cpu = || parse_mebibytes(self.value(Setting::MemoryPerCpu)?)?.checked_mul(cpus);
        self.value(Setting::Memory).and_then(parse_mebibytes).or_else(per_cpu).filter(|&size| size > 0)
    }
}

/// The word without the option `--quiet`, or `None` if that is all of it.
fn without_quiet(word: &str) -> Option<String> {
    if word.starts_with("--qu") && "--quiet".starts_with(word) {
        return None;
    }
    let Some(letters) = word.strip_prefix('-').filter(|letters| !letters.is_empty()) else { return Some(word.into()) };
    let rest = letters.trim_start_matches(|letter| SWITCHES.contains(letter));
    let switches = letters[..letters.len() - rest.len()].replace('Q', "");
    Some(format!("-{switches}{rest}")).filter(|word| word != "-")
}

/// The setting that a word names, and its value if that is in the same word.
fn setting_in(word: &str) -> Option<(Setting, Option<&str>)> {
    if let Some(long) = word.strip_prefix("--") {
        let (name, value) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
        let found = SETTINGS.iter().find(|(_, _, full, least)| full.starts_with(name) && name.starts_with(least))?;
        return Some((found.0, value));
    }
    let mut letters = word.strip_prefix('-')?.trim_start_matches(|letter| SWITCHES.contains(letter)).chars();
    let letter = letters.next()?;
    let found = SETTINGS.iter().find(|(_, short, ..)| *short == Some(letter))?;
    Some((found.0, Some(letters.as_str()).filter(|value| !value.is_empty())))
}

fn parse_mebibytes(size: &str) -> Option<u64> {
    let unit = size.trim_start_matches(|sign: char| sign.is_ascii_digit());
    let number: u64 = size[..size.len() - unit.len()].parse().ok()?;
    match unit.to_ascii_uppercase().trim_end_matches('B') {
        "K" => Some(number.div_ceil(1024)),
        "" | "M" => Some(number),
        "G" => number.checked_mul(1 << 10),
        "T" => number.checked_mul(1 << 20),
        _ => None,
    }
}

/// The minutes of a time in any of Slurm's forms, rounded up. `None` means that there is no limit.
pub(super) fn parse_minutes(time: &str) -> Option<u64> {
    let numbers = |text: &str| text.split(':').map(|number| number.parse::<u32>().ok()).collect::<Option<Vec<_>>>();
    let (days, clock) = match time.split_once('-') {
        Some((days, clock)) => (Some(days.parse::<u32>().ok()?), numbers(clock)?),
        None => (None, numbers(time)?),
    };
    let seconds_of_first = if days.is_some() || clock.len() == 3 { 3600 } else { 60 };
    let units = std::iter::successors(Some(seconds_of_first), |unit| Some(unit / 60));
    let seconds: u64 = clock.iter().zip(units).map(|(&number, unit)| u64::from(number) * unit).sum();
    Some(u64::from(days.unwrap_or(0)) * 24 * 60 + seconds.div_ceil(60)).filter(|&minutes| minutes > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Arguments {
        Arguments::parse(&line.split(' ').map(OsString::from).collect::<Vec<_>>())
    }

    #[test]
    fn an_option_is_found_in_every_spelling() {
        for line in ["-p long", "-plong", "-Hp long", "--partition long", "--part=long", "-p short --partition=long"] {
            assert_eq!(parse(line).value(Setting::Partition), Some("long"), "{line}");
        }
        let others = parse("--parsable --time-min=5 --mem-bind=local --cluster-constraint=x -Jp");
        assert!(others.values.is_empty());
        let words = parse("-Q --quiet -HQ -QqQ -a 1-2 --comment Q").words_without(&[Setting::Array]);
        assert_eq!(words, ["-H", "-qQ", "--comment", "Q"]);
    }

    #[test]
    fn sizes_and_times_are_read_as_the_manual_of_sbatch_defines_them() {
        let sizes = ["--mem=2G", "--mem 500", "--mem-per-cpu=1gb", "--mem-per-cpu=1000K -c3", "--mem=0"];
        assert_eq!(sizes.map(|line| parse(line).mebibytes(4)), [Some(2048), Some(500), Some(4096), Some(3), None]);
        let times = ["90", "1:30", "1:30:00", "2-1", "2-1:30", "2-01:30:01", "0", "UNLIMITED"];
        let minutes = [Some(90), Some(2), Some(90), Some(2940), Some(2970), Some(2971), None, None];
        assert_eq!(times.map(parse_minutes), minutes);
    }
}
