//! IFC2X3's dates, times and document formats are instances, and its durations are numbers. Later they are text.

use super::{
    Migrator, twin,
    values::{Fit, is_named},
};
use crate::{Instance, elements::Units, model::Tag, schema::Type};
use chrono::NaiveDate;
use std::fmt::Write;

impl<'a> Migrator<'a> {
    /// `None` unless the instance is one that text can stand for.
    pub(super) fn fit_as_text(&mut self, instance: Instance<'a>, to: Type) -> Option<Fit> {
        let (own_type, text) = match instance.type_name() {
            "IfcCalendarDate" => ("IfcDate", date(instance)?),
            "IfcLocalTime" => ("IfcTime", time(instance)?),
            "IfcDateAndTime" => {
                let (day, clock) = (instance.follow("DateComponent")?, instance.follow("TimeComponent")?);
                ("IfcDateTime", format!("{}T{}", date(day)?, time(clock)?))
            }
            "IfcDocumentElectronicFormat" => ("IfcIdentifier", media_type(instance)?),
            _ => return None,
        };

        let label = self.target.schema().named_type(own_type)?;
        let mut add = |text: &str| self.target.store.add_text(Tag::Text, text);
        let fit = match own_type {
            _ if is_named(to, own_type) => Fit::whole(add(&text)),
            "IfcDate" if is_named(to, "IfcDateTime") => Fit::whole(add(&format!("{text}T00:00:00"))),
            "IfcDateTime" if is_named(to, "IfcDate") => {
                let (day, clock) = text.split_once('T')?;
                Fit { cell: add(day), is_whole: clock == "00:00:00" }
            }
            _ if to.select_members().is_some() && to.admits_named(label) => {
                let text = add(&text);
                Fit::whole(self.target.store.add_typed(label, text))
            }
            _ => return None,
        };

        let clock = instance.follow("TimeComponent").unwrap_or(instance);
        let parts = [Some(instance), instance.follow("DateComponent"), Some(clock), clock.follow("Zone")];
        self.folded.extend(parts.into_iter().flatten().map(twin));
        Some(fit)
    }

    /// A time in the project's unit, as an ISO 8601 duration.
    pub(super) fn duration(&mut self, time: f64) -> Option<String> {
        let unit = || Units::of(self.source).get("TIMEUNIT").map_or(Some(1.0), |unit| unit.factor());
        let seconds = time * (*self.memory.seconds_per_unit.get_or_insert_with(unit))?;
        if !seconds.is_finite() {
            return None;
        }

        // Days are left alone, since schedules take them for working days.
        let sign = if seconds < 0.0 { "-" } else { "" };
        let (hours, rest) = ((seconds.abs() / 3600.0).floor(), seconds.abs() % 3600.0);
        Some(match (hours > 0.0, rest > 0.0) {
            (true, true) => format!("{sign}PT{hours}H{rest}S"),
            (true, false) => format!("{sign}PT{hours}H"),
            (false, _) => format!("{sign}PT{rest}S"),
        })
    }
}

fn number(instance: Instance<'_>, attribute: &str) -> Option<i32> {
    instance.get(attribute)?.as_i64()?.try_into().ok()
}

fn date(date: Instance<'_>) -> Option<String> {
    let year = number(date, "YearComponent").filter(|year| (0..10_000).contains(year))?;
    let month = number(date, "MonthComponent")?.try_into().ok()?;
    let day = number(date, "DayComponent")?.try_into().ok()?;
    Some(NaiveDate::from_ymd_opt(year, month, day)?.to_string())
}

fn time(time: Instance<'_>) -> Option<String> {
    let hour = number(time, "HourComponent").filter(|hour| (0..24).contains(hour))?;
    let minute =
        Some(number(time, "MinuteComponent").unwrap_or(0)).filter(|minute| (0..60).contains(minute))?;
    let second = time.get("SecondComponent").and_then(|value| value.as_f64()).unwrap_or(0.0);
    if !(0.0..60.0).contains(&second) {
        return None;
    }

    let padding = if second < 10.0 { "0" } else { "" };
    let mut text = format!("{hour:02}:{minute:02}:{padding}{}", second.abs());

    if let Some(zone) = time.follow("Zone") {
        let is_behind = zone.get("Sense").and_then(|sense| sense.as_str()) == Some("BEHIND");
        let minutes = |instance, attribute| i64::from(number(instance, attribute).unwrap_or(0));
        let standard = 60 * minutes(zone, "HourOffset") + minutes(zone, "MinuteOffset");
        let offset =
            if is_behind { -standard } else { standard } + 60 * minutes(time, "DaylightSavingOffset");
        if offset.abs() > 14 * 60 {
            return None;
        }
        let sign = if offset < 0 { '-' } else { '+' };
        write!(text, "{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60).ok()?;
    }
    Some(text)
}

fn media_type(format: Instance<'_>) -> Option<String> {
    let text = |attribute| format.get(attribute).and_then(|value| value.as_str());
    match (text("MimeContentType"), text("MimeSubtype")) {
        (Some(main), Some(sub)) => Some(format!("{main}/{sub}")),
        (main, sub) => main.or(sub).or(text("FileExtension")).map(Into::into),
    }
}
