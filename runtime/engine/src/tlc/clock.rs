//! Times as TLC writes them.

use std::time::{Duration, SystemTime};

/// The time in UTC, such as `2026-01-31 12:00:00`.
pub fn now() -> String {
    timestamp(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs())
}

/// A calendar crate would be compiled in every user's first build, for this one line of output.
fn timestamp(unix_seconds: u64) -> String {
    let (mut day, second) = (unix_seconds / 86_400, unix_seconds % 86_400);
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            break;
        }
        day -= length;
        (year, month) = if month == 12 { (year + 1, 1) } else { (year, month + 1) };
    }
    format!("{year}-{month:02}-{:02} {:02}:{:02}:{:02}", day + 1, second / 3600, second / 60 % 60, second % 60)
}

/// Such as `02s`, `01min 05s` or `02h 10min`.
pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        seconds @ 0..60 => format!("{seconds:02}s"),
        seconds @ 60..3600 => format!("{:02}min {:02}s", seconds / 60, seconds % 60),
        seconds => format!("{:02}h {:02}min", seconds / 3600, seconds / 60 % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_follow_the_calendar() {
        assert_eq!(timestamp(0), "1970-01-01 00:00:00");
        assert_eq!(timestamp(951_868_799), "2000-02-29 23:59:59");
        assert_eq!(timestamp(4_107_542_400), "2100-03-01 00:00:00");
    }
}
