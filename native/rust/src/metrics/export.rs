use super::Stats;
use std::fmt::{self, Display};
use std::time::Duration;

/// The statistics of every name, sorted by category. It prints as a table.
#[derive(Clone, Debug)]
pub struct Snapshot(Vec<Stats>);

impl Snapshot {
    pub(super) fn new(mut all: Vec<Stats>) -> Self {
        all.sort_by_key(|stats| {
            (stats.category.is_none(), stats.category.map(|category| (category.priority, category.name)))
        });
        Self(all)
    }

    /// Returns the statistics of one name, or `None` if nothing was recorded under it.
    pub fn get(&self, name: &str) -> Option<&Stats> {
        self.0.iter().find(|stats| stats.name == name)
    }

    /// Iterates over the statistics of every name, in the order of the printed table.
    pub fn iter(&self) -> impl Iterator<Item = &Stats> {
        self.0.iter()
    }

    /// Returns the snapshot in Prometheus's text format, as the summary `tailgate_duration_seconds` with the labels
    /// `operation` and `category`.
    pub fn to_prometheus(&self) -> String {
        const METRIC: &str = "tailgate_duration_seconds";
        let label = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        let mut text = format!("# HELP {METRIC} How long each operation took.\n# TYPE {METRIC} summary\n");
        for stats in self.iter() {
            let category = stats.category.map_or("", |category| category.name);
            let labels = format!("operation=\"{}\",category=\"{}\"", label(&stats.name), label(category));
            let quantiles = [
                (0.0, stats.min),
                (0.5, stats.p50),
                (0.9, stats.p90),
                (0.95, stats.p95),
                (0.99, stats.p99),
                (0.999, stats.p99_9),
                (1.0, stats.max),
            ];
            for (quantile, time) in quantiles {
                text += &format!("{METRIC}{{{labels},quantile=\"{quantile}\"}} {}\n", time.as_secs_f64());
            }
            text += &format!(
                "{METRIC}_sum{{{labels}}} {}\n{METRIC}_count{{{labels}}} {}\n",
                stats.sum.as_secs_f64(),
                stats.count
            );
        }
        text
    }

    /// Returns the snapshot as the JSON that `tailgate compare` and `tailgate stats` read. Times are in nanoseconds.
    pub fn to_json(&self) -> String {
        let operations: Vec<_> = self.iter().map(json_of).collect();
        format!(
            "{{\"format\":\"tailgate-metrics\",\"version\":1,\"operations\":[{}]}}\n",
            operations.join(",")
        )
    }
}

const COLUMNS: [&str; 8] = ["min", "mean", "p50", "p90", "p95", "p99", "p99.9", "max"];

fn figures_of(stats: &Stats) -> [Duration; 8] {
    [stats.min, stats.mean, stats.p50, stats.p90, stats.p95, stats.p99, stats.p99_9, stats.max]
}

fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' | '\0'..='\x1f' => format!("\\u{:04x}", letter as u32),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn json_of(stats: &Stats) -> String {
    let category = stats.category.map_or("null".to_owned(), |own| {
        format!(
            "{{\"name\":{},\"description\":{},\"priority\":{}}}",
            quoted(own.name),
            quoted(own.description),
            own.priority
        )
    });
    let mean = stats.mean.as_nanos() as f64;
    let squares: f64 = stats.buckets.iter().map(|&(ns, count)| (ns - mean).powi(2) * count as f64).sum();
    let figures: Vec<_> = COLUMNS
        .iter()
        .zip(figures_of(stats))
        .map(|(key, time)| format!("\"{key}\":{}", time.as_nanos()))
        .collect();
    let buckets: Vec<_> = stats.buckets.iter().map(|(ns, count)| format!("[{ns},{count}]")).collect();
    format!(
        "{{\"name\":{},\"category\":{category},\"count\":{},\"figures\":{{{},\"stddev\":{:.1}}},\"histogram\":[{}]}}",
        quoted(&stats.name),
        stats.count,
        figures.join(","),
        (squares / stats.count as f64).sqrt(),
        buckets.join(",")
    )
}

impl Display for Snapshot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printable = |text: &str| text.replace(char::is_control, "\u{fffd}");
        let width = self.iter().map(|stats| stats.name.chars().count()).fold(4, usize::max);
        write!(out, "{:width$} {:>11}", "Name", "count")?;
        COLUMNS.iter().try_for_each(|column| write!(out, " {column:>9}"))?;
        let mut heading = None;
        for stats in self.iter() {
            if heading != stats.category {
                heading = stats.category;
                let (name, description) = heading.map_or(("Other", ""), |own| (own.name, own.description));
                write!(out, "\n[{}] {}", printable(name), printable(description))?;
            }
            write!(out, "\n{:width$} {:>11}", printable(&stats.name), stats.count)?;
            figures_of(stats).iter().try_for_each(|time| write!(out, " {:>9}", format!("{time:.1?}")))?;
        }
        Ok(())
    }
}
