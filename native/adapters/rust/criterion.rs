//! The adapter for Criterion. criterion.sed puts the calls to it into Criterion's source.
// SPDX-License-Identifier: Apache-2.0
use crate::benchmark::BenchmarkConfig;
use crate::measurement::Measurement;
use crate::report::{BenchmarkId, ReportContext};
use crate::routine::Routine;
use crate::tailgate_link::Link;
use crate::{ActualSamplingMode, Criterion};

/// Announces a benchmark, and returns the settings with which it fits in its time.
pub(crate) fn begin(id: &BenchmarkId, own: &BenchmarkConfig) -> (Option<Link>, BenchmarkConfig) {
    let link = Link::begin(id.as_title());
    let mut config = BenchmarkConfig { ..*own };
    if let Some(link) = &link {
        let lacks = |flag| !std::env::args_os().any(|word| word.to_string_lossy().starts_with(flag));
        // Resampling gives only Criterion's own intervals, which Tailgate does not use.
        config.nresamples = 100;
        if lacks("--warm-up-time") || link.iterations > 0 {
            config.warm_up_time = own.warm_up_time.min(link.left / 8);
        }
        if lacks("--measurement-time") {
            config.measurement_time = own.measurement_time.min(link.left);
        }
        if lacks("--sample-size") {
            config.sample_size = 10;
        }
    }
    (link, config)
}

pub(crate) fn is_skipped(link: &Option<Link>) -> bool {
    matches!(link, Some(link) if link.left.as_nanos() == 0)
}

/// Takes a benchmark's samples: the batches that Tailgate asks for, or else Criterion's own.
#[allow(clippy::too_many_arguments)]
pub(crate) fn sample<M: Measurement, T: ?Sized>(
    link: Option<Link>,
    routine: &mut dyn Routine<M, T>,
    measurement: &M,
    id: &BenchmarkId,
    config: &BenchmarkConfig,
    criterion: &Criterion<M>,
    context: &ReportContext,
    parameter: &T,
) -> (ActualSamplingMode, Box<[f64]>, Box<[f64]>) {
    let mut link = match link {
        Some(link) if link.iterations > 0 => link,
        _ => return routine.sample(measurement, id, config, criterion, context, parameter),
    };
    routine.warm_up(measurement, config.warm_up_time, parameter);
    let is_time = std::any::type_name::<M>().ends_with("::WallTime");
    // Criterion fits a slope to two or more samples. With half of the batches in each, every iteration counts alike.
    let (mut sizes, mut values, mut batches) = ([0.0; 2], [0.0; 2], 0);
    while link.left.as_nanos() > 0 || batches < 2 {
        let started = std::time::Instant::now();
        let value = routine.bench(measurement, &[link.iterations], parameter)[0];
        let nanos = started.elapsed().as_nanos() as f64;
        sizes[batches % 2] += link.iterations as f64;
        values[batches % 2] += value;
        batches += 1;
        link.ran(link.iterations, if is_time { value.min(nanos) } else { nanos });
    }
    (ActualSamplingMode::Linear, Box::new(sizes), Box::new(values))
}
