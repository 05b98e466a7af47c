//! IFC2X3's dates, times and document formats are instances, and its durations are numbers. Later they are text.

use super::{
    Migrator, twin,
    values::{Fit, is_named},
};
use crate::{
    Instance,
    model::Tag,
    schema::Type,
    semantics::{attributes::text, dates::DateText},
};

impl<'a> Migrator<'a> {
    /// `None` unless the instance is one that text can stand for.
    pub(super) fn fit_as_text(&mut self, instance: Instance<'a>, to: Type) -> Option<Fit> {
        let (own_type, text) = if instance.type_name() == "IfcDocumentElectronicFormat" {
            ("IfcIdentifier", media_type(instance)?)
        } else {
            let date = DateText::of(instance).filter(|date| date.is_valid)?;
            (date.type_name, date.text)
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

    /// A time of the current instance, as an ISO 8601 duration.
    pub(super) fn duration(&self, time: f64) -> Option<String> {
        let seconds = time * self.units().si_factor(self.current?, "TIMEUNIT")?;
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

fn media_type(format: Instance<'_>) -> Option<String> {
    match (text(format, "MimeContentType"), text(format, "MimeSubtype")) {
        (Some(main), Some(sub)) => Some(format!("{main}/{sub}")),
        (main, sub) => main.or(sub).or(text(format, "FileExtension")).map(Into::into),
    }
}
