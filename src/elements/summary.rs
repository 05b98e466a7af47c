//! What a referenced instance says, in one line.

use super::attributes::{any_text, simple_attributes};
use crate::Instance;

/// The date or time that an instance stands for, else its name, else its values.
pub(super) fn summary(instance: Instance<'_>) -> String {
    if let Some(moment) = moment(instance) {
        return moment;
    }

    let parts = ["ThePerson", "TheOrganization"].into_iter().filter_map(|part| instance.follow(part));
    let parts: Vec<_> = parts.chain(instance.follow_all("Materials")).map(name_or_values).collect();
    if parts.is_empty() { name_or_values(instance) } else { parts.join(", ") }
}

fn name_or_values(instance: Instance<'_>) -> String {
    if let Some(name) = any_text(instance, &["Name", "LayerSetName", "ProfileName"]) {
        return name.to_owned();
    }

    let values: Vec<_> = simple_attributes(instance).map(|(_, value)| value.to_string()).collect();
    if values.is_empty() { instance.type_name().to_owned() } else { values.join(", ") }
}

/// IFC2X3 has entities for dates and times. This is the ISO 8601 text that later releases have in their place.
pub(super) fn moment(instance: Instance<'_>) -> Option<String> {
    match instance.type_name() {
        "IfcCalendarDate" => date(instance),
        "IfcLocalTime" => time(instance),
        "IfcDateAndTime" => {
            let date = date(instance.follow("DateComponent")?)?;
            let time = time(instance.follow("TimeComponent")?)?;
            Some(format!("{date}T{time}"))
        }
        _ => None,
    }
}

fn number(instance: Instance<'_>, attribute: &str) -> Option<i64> {
    instance.get(attribute)?.as_i64()
}

fn date(date: Instance<'_>) -> Option<String> {
    let [year, month, day] =
        ["YearComponent", "MonthComponent", "DayComponent"].map(|part| number(date, part));
    Some(format!("{:04}-{:02}-{:02}", year?, month?, day?))
}

fn time(time: Instance<'_>) -> Option<String> {
    let hour = number(time, "HourComponent")?;
    let minute = number(time, "MinuteComponent").unwrap_or(0);
    let second = time.get("SecondComponent").and_then(|second| second.as_f64()).unwrap_or(0.0);
    let padding = if second < 10.0 { "0" } else { "" };

    let zone = utc_offset(time).unwrap_or_default();
    Some(format!("{hour:02}:{minute:02}:{padding}{second}{zone}"))
}

fn utc_offset(time: Instance<'_>) -> Option<String> {
    let zone = time.follow("Zone")?;
    let in_minutes = |hours: i64| i128::from(hours) * 60;

    let size =
        in_minutes(number(zone, "HourOffset")?) + i128::from(number(zone, "MinuteOffset").unwrap_or(0));
    let standard = if any_text(zone, &["Sense"]) == Some("BEHIND") { -size } else { size };
    let offset = standard + in_minutes(number(time, "DaylightSavingOffset").unwrap_or(0));

    let sign = if offset < 0 { '-' } else { '+' };
    Some(format!("{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60))
}
