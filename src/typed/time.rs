//! IFC's dates and times. They keep their text as written, and convert to and from chrono.

use super::{formats::serialize_defined, nillable::Plain};
use crate::model::time;
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeZone, Utc};
use serde::{Deserialize, Serialize, Serializer};

macro_rules! written_as_text {
    ($($(#[$doc:meta])* $name:ident from $source:ty => $format:literal,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub String);

        impl Plain for $name {}

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_defined(stringify!($name), &self.0, serializer)
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl From<$source> for $name {
            fn from(value: $source) -> Self {
                Self(value.format($format).to_string())
            }
        }
    )*};
}

written_as_text! {
    /// A date, such as `2026-12-18`.
    IfcDate from NaiveDate => "%Y-%m-%d",
    /// A time of day with or without a zone, such as `09:30:00+01:00`.
    IfcTime from NaiveTime => "%H:%M:%S%.f",
    /// A date and time with or without a zone, such as `2026-12-18T09:30:00`.
    ///
    /// ```
    /// let start = ifcxml::typed::IfcDateTime::from("2026-12-18T09:30:00+01:00");
    /// assert_eq!(start.to_date_time().unwrap().to_utc().to_string(), "2026-12-18 08:30:00 UTC");
    /// assert_eq!(start.to_naive().unwrap().to_string(), "2026-12-18 09:30:00");
    /// ```
    IfcDateTime from NaiveDateTime => "%Y-%m-%dT%H:%M:%S%.f",
}

impl IfcDate {
    /// The date, unless the text is malformed.
    pub fn to_naive(&self) -> Option<NaiveDate> {
        time::date(&self.0)
    }
}

impl IfcTime {
    /// The clock time, unless the text is malformed. `24:00:00` gives midnight.
    pub fn to_naive(&self) -> Option<NaiveTime> {
        Some(time::time(&self.0)?.0)
    }

    /// The zone, if the text has one.
    pub fn offset(&self) -> Option<FixedOffset> {
        time::time(&self.0)?.1
    }
}

impl IfcDateTime {
    /// The date and clock time, whether or not the text has a zone.
    pub fn to_naive(&self) -> Option<NaiveDateTime> {
        Some(time::date_time(&self.0)?.0)
    }

    /// The moment, if the text has a zone.
    pub fn to_date_time(&self) -> Option<DateTime<FixedOffset>> {
        time::zoned(&self.0)
    }
}

impl<Zone: TimeZone> From<DateTime<Zone>> for IfcDateTime {
    fn from(moment: DateTime<Zone>) -> Self {
        Self(moment.to_rfc3339_opts(SecondsFormat::AutoSi, true))
    }
}

/// Seconds since the start of 1970 in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(transparent)]
pub struct IfcTimeStamp(pub i64);

impl Plain for IfcTimeStamp {}

impl Serialize for IfcTimeStamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_defined("IfcTimeStamp", &self.0, serializer)
    }
}

impl IfcTimeStamp {
    /// The moment, unless it lies outside chrono's range.
    pub fn to_date_time(self) -> Option<DateTime<Utc>> {
        DateTime::from_timestamp(self.0, 0)
    }
}

impl From<i64> for IfcTimeStamp {
    fn from(seconds: i64) -> Self {
        Self(seconds)
    }
}

impl<Zone: TimeZone> From<DateTime<Zone>> for IfcTimeStamp {
    fn from(moment: DateTime<Zone>) -> Self {
        Self(moment.timestamp())
    }
}
