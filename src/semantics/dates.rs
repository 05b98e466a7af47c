//! IFC2X3's dates and times, which are instances, as the ISO 8601 text that later releases have in their place.

use super::attributes::{has_text, integer, number};
use crate::Instance;
use chrono::NaiveDate;

/// The widest offset from UTC that XML Schema allows, in minutes.
const MAX_UTC_OFFSET: i128 = 14 * 60;

/// A date, a time of day, or both.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DateText {
    /// The type that holds such text from IFC4 on: `IfcDate`, `IfcTime` or `IfcDateTime`.
    pub type_name: &'static str,
    pub text: String,
    /// False for what no calendar or clock has, such as 30 February. It can be shown, but is no value of its type.
    pub is_valid: bool,
}

impl DateText {
    /// `None` for any other entity, and where a required part is missing.
    pub fn of(instance: Instance<'_>) -> Option<Self> {
        match instance.type_name() {
            "IfcCalendarDate" => date(instance),
            "IfcLocalTime" => time(instance),
            "IfcDateAndTime" => {
                let date = date(instance.follow("DateComponent")?)?;
                let time = time(instance.follow("TimeComponent")?)?;
                Some(Self {
                    type_name: "IfcDateTime",
                    text: format!("{}T{}", date.text, time.text),
                    is_valid: date.is_valid && time.is_valid,
                })
            }
            _ => None,
        }
    }
}

fn date(date: Instance<'_>) -> Option<DateText> {
    let year = integer(date, "YearComponent")?;
    let month = integer(date, "MonthComponent")?;
    let day = integer(date, "DayComponent")?;

    let is_valid = match (i32::try_from(year), u32::try_from(month), u32::try_from(day)) {
        (Ok(year @ 0..10_000), Ok(month), Ok(day)) => NaiveDate::from_ymd_opt(year, month, day).is_some(),
        _ => false,
    };
    Some(DateText { type_name: "IfcDate", text: format!("{year:04}-{month:02}-{day:02}"), is_valid })
}

fn time(time: Instance<'_>) -> Option<DateText> {
    let hour = integer(time, "HourComponent")?;
    let minute = integer(time, "MinuteComponent").unwrap_or(0);
    // Adding zero turns -0 into 0.
    let second = number(time, "SecondComponent").unwrap_or(0.0) + 0.0;

    let padding = if second < 10.0 { "0" } else { "" };
    let mut text = format!("{hour:02}:{minute:02}:{padding}{second}");
    let mut is_valid = (0..24).contains(&hour) && (0..60).contains(&minute) && (0.0..60.0).contains(&second);

    if let Some(offset) = utc_offset(time) {
        let sign = if offset < 0 { '-' } else { '+' };
        text += &format!("{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60);
        is_valid &= offset.abs() <= MAX_UTC_OFFSET;
    }
    Some(DateText { type_name: "IfcTime", text, is_valid })
}

/// In minutes, with daylight saving.
fn utc_offset(time: Instance<'_>) -> Option<i128> {
    let zone = time.follow("Zone")?;
    let hours = i128::from(integer(zone, "HourOffset")?);
    let minutes = i128::from(integer(zone, "MinuteOffset").unwrap_or(0));
    let daylight_saving = i128::from(integer(time, "DaylightSavingOffset").unwrap_or(0));

    let sense = if has_text(zone, "Sense", "BEHIND") { -1 } else { 1 };
    Some(sense * (60 * hours + minutes) + 60 * daylight_saving)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::testing::step_model;

    #[test]
    fn each_entity_gives_its_text_and_says_whether_that_is_valid() {
        const PARTS: &str = "#2=IFCCALENDARDATE(29,2,2024); #3=IFCLOCALTIME(9,5,7.5,$,$);
            #4=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.); #5=IFCCOORDINATEDUNIVERSALTIMEOFFSET(15,$,.AHEAD.);";

        for (definition, expected) in [
            ("IFCCALENDARDATE(3,2,2001)", Some(("2001-02-03", true))),
            ("IFCCALENDARDATE(29,2,2023)", Some(("2023-02-29", false))),
            ("IFCCALENDARDATE($,2,2023)", None),
            ("IFCLOCALTIME(9,$,-0.,$,$)", Some(("09:00:00", true))),
            ("IFCLOCALTIME(24,0,0.,$,$)", Some(("24:00:00", false))),
            ("IFCLOCALTIME(9,30,0.,#4,1)", Some(("09:30:00-02:30", true))),
            ("IFCLOCALTIME(9,30,0.,#5,$)", Some(("09:30:00+15:00", false))),
            ("IFCDATEANDTIME(#2,#3)", Some(("2024-02-29T09:05:07.5", true))),
            ("IFCDATEANDTIME(#2,#99)", None),
            ("IFCMATERIAL('Oak')", None),
        ] {
            let model = step_model("IFC2X3", &format!("#1={definition}; {PARTS}"));
            let found = DateText::of(model.by_id("i1").unwrap());
            assert_eq!(found.as_ref().map(|date| (&*date.text, date.is_valid)), expected, "{definition}");
        }
    }
}
