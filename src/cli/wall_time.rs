//! The value of `--wall-time`.

use std::time::Duration;

pub fn parse_wall_time(text: &str) -> Result<Duration, String> {
    let parts = |text: &str| text.split(':').map(|part| part.parse().ok()).collect::<Option<Vec<f64>>>();
    let seconds = match text.split_once('-') {
        Some((days, rest)) => parts(&format!("{days}:{rest}"))
            .filter(|parts| parts.len() <= 4)
            .map(|parts| parts.iter().zip([86400.0, 3600.0, 60.0, 1.0]).map(|(part, unit)| part * unit).sum()),
        None => parts(text)
            .filter(|parts| parts.len() <= 3)
            .map(|parts| parts.iter().fold(0.0, |total, part| 60.0 * total + part)),
    };
    let duration = seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .or_else(|| humantime::parse_duration(text).ok());
    duration.ok_or_else(|| "expected a time such as 3600, 90m, 2h30m or 1-12:00:00".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wall_times_read_as_people_and_slurm_write_them() {
        for (text, seconds) in [
            ("90", 90),
            ("90m", 5400),
            ("2h30m", 9000),
            ("10:05", 605),
            ("1:00:05", 3605),
            ("1-12", 129_600),
            ("1-00:01:02", 86_462),
        ] {
            assert_eq!(parse_wall_time(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        assert!(["", "-5", "soon", "nan", "1:2:3:4"].iter().all(|text| parse_wall_time(text).is_err()));
    }
}
