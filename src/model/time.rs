//! Dates, times and durations in the extended ISO 8601 forms that IFC prescribes.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime};

/// Whether `text` is digits wherever `pattern` has a `0`, and equal to it elsewhere.
fn has_shape(text: &str, pattern: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(fits)
}

fn split_zone(text: &str) -> Option<(&str, Option<FixedOffset>)> {
    if let Some(local) = text.strip_suffix('Z') {
        return Some((local, FixedOffset::east_opt(0)));
    }
    match text.split_at_checked(text.len().saturating_sub(6)) {
        Some((local, zone)) if has_shape(zone, "+00:00") || has_shape(zone, "-00:00") => {
            let offset =
                zone.parse().ok().filter(|zone: &FixedOffset| zone.local_minus_utc().abs() <= 14 * 3600)?;
            Some((local, Some(offset)))
        }
        _ => Some((text, None)),
    }
}

fn plain_date(text: &str) -> Option<NaiveDate> {
    has_shape(text, "0000-00-00").then(|| text.parse().ok())?
}

pub(crate) fn date(text: &str) -> Option<NaiveDate> {
    plain_date(split_zone(text)?.0)
}

pub(crate) fn time(text: &str) -> Option<(NaiveTime, Option<FixedOffset>)> {
    let (local, zone) = split_zone(text)?;
    let well_formed = has_shape(local.get(..8)?, "00:00:00") && local.ends_with(|c: char| c.is_ascii_digit());
    Some((well_formed.then(|| local.parse().ok())??, zone))
}

pub(crate) fn date_time(text: &str) -> Option<(NaiveDateTime, Option<FixedOffset>)> {
    let (day, clock) = text.split_once('T')?;
    // XML Schema allows the end of a day to be written as 24:00:00.
    let (day, (clock, zone)) = match clock.strip_prefix("24:00:00") {
        Some(zone) => (plain_date(day)?.succ_opt()?, time(&format!("00:00:00{zone}"))?),
        None => (plain_date(day)?, time(clock)?),
    };
    Some((day.and_time(clock), zone))
}

pub(crate) fn zoned(text: &str) -> Option<DateTime<FixedOffset>> {
    let (local, zone) = date_time(text)?;
    local.and_local_timezone(zone?).single()
}

/// Whether `text` is like `P1Y2M3DT4H5M6.7S` or `P2W`.
pub(crate) fn is_duration(text: &str) -> bool {
    fn has_parts(mut text: &str, units: &str) -> bool {
        for unit in units.chars() {
            if let Some((number, rest)) = text.split_once(unit) {
                let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
                if !number.splitn(2, ['.', ',']).all(digits) {
                    return false;
                }
                text = rest;
            }
        }
        text.is_empty()
    }
    let Some(body) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') else { return false };
    match body.split_once('T') {
        Some((days, clock)) => has_parts(days, "YMWD") && !clock.is_empty() && has_parts(clock, "HMS"),
        None => !body.is_empty() && has_parts(body, "YMWD"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_extended_iso_forms_are_read() {
        let zoned = zoned("2015-08-20T13:00:07.0120798+02:00").unwrap();
        assert_eq!(zoned.to_utc().to_string(), "2015-08-20 11:00:07.012079800 UTC");
        assert_eq!(date_time("2020-02-28T24:00:00").unwrap().0.to_string(), "2020-02-29 00:00:00");
        assert_eq!(date("1992-12-15Z"), NaiveDate::from_ymd_opt(1992, 12, 15));
        for bad in
            ["2021-02-29T00:00:00", "2021-2-9T00:00:00", "2021-02-09 00:00:00", "2021-02-09T10:00", "é"]
        {
            assert_eq!(date_time(bad), None, "{bad}");
        }
        assert!(["P1Y2M3DT4H5M6.7S", "PT8H", "P2W", "-P1D"].into_iter().all(is_duration));
        assert!(!["P", "PT", "P1H", "1D", "P1D2Y", "P1DT", "PD"].into_iter().any(is_duration));
    }
}
