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

/// XML Schema lets a year be negative, and have more than four digits if the first is not zero.
fn plain_date(text: &str) -> Option<NaiveDate> {
    let (year, rest) = text.split_at_checked(text.len().checked_sub("-00-00".len())?)?;
    let digits = year.strip_prefix('-').unwrap_or(year);
    let is_long = digits.len() > 4 && !digits.starts_with(['0', '+', '-']);
    if !has_shape(rest, "-00-00") || !(has_shape(digits, "0000") || is_long) {
        return None;
    }
    NaiveDate::from_ymd_opt(year.parse().ok()?, rest[1..3].parse().ok()?, rest[4..].parse().ok()?)
}

pub(crate) fn date(text: &str) -> Option<NaiveDate> {
    plain_date(split_zone(text)?.0)
}

/// A clock time, its zone, and whether it is the end of the day, which XML Schema lets be written `24:00:00`.
fn clock(text: &str) -> Option<(NaiveTime, Option<FixedOffset>, bool)> {
    let (local, zone) = split_zone(text)?;
    let (whole, fraction) = local.split_once('.').unwrap_or((local, "0"));
    let is_digits = !fraction.is_empty() && fraction.bytes().all(|byte| byte.is_ascii_digit());
    if !has_shape(whole, "00:00:00") || !is_digits {
        return None;
    }

    let ends_day = whole == "24:00:00" && fraction.bytes().all(|digit| digit == b'0');
    let time = if ends_day { NaiveTime::MIN } else { local.parse().ok()? };
    Some((time, zone, ends_day))
}

/// The end of a day is the same time of day as its start.
pub(crate) fn time(text: &str) -> Option<(NaiveTime, Option<FixedOffset>)> {
    clock(text).map(|(time, zone, _)| (time, zone))
}

pub(crate) fn date_time(text: &str) -> Option<(NaiveDateTime, Option<FixedOffset>)> {
    let (day, time) = text.split_once('T')?;
    let (day, (time, zone, ends_day)) = (plain_date(day)?, clock(time)?);
    let day = if ends_day { day.succ_opt()? } else { day };
    Some((day.and_time(time), zone))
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

    #[test]
    fn every_form_of_xml_schema_is_read() {
        for end_of_day in ["24:00:00", "24:00:00Z", "24:00:00.000", "24:00:00.0-05:00"] {
            assert_eq!(time(end_of_day).unwrap().0, NaiveTime::MIN, "{end_of_day}");
            let next_day = date_time(&format!("2026-12-31T{end_of_day}")).unwrap().0;
            assert_eq!(next_day.to_string(), "2027-01-01 00:00:00");
        }
        for bad in ["24:00:01", "24:01:00", "24:00:00.5", "25:00:00", "24:00:00.", "12:00:00+14:01"] {
            assert_eq!((time(bad), date_time(&format!("2026-12-31T{bad}"))), (None, None), "{bad}");
        }

        assert!(time("12:00:00.1234567890123+14:00").is_some());
        assert_eq!(date("-0044-03-15"), NaiveDate::from_ymd_opt(-44, 3, 15));
        assert_eq!(date("12026-01-02+01:00"), NaiveDate::from_ymd_opt(12026, 1, 2));
        assert_eq!(["02026-01-02", "+2026-01-02", "226-01-02", "--2026-01-02"].map(date), [None; 4]);
    }
}
