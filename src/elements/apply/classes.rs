//! Gives an element the classes that its row lists.

use super::{
    edits::{Edited, ValueChange},
    findings::refusal,
    rows::TextIndex,
};
use crate::{
    Handle, Instance, Model, OwnedValue, Result,
    diagnostic::quoted,
    elements::{
        Classification, Element,
        classifications::{ClassReader, assigned_classes},
        edit::Editor,
        notes::Notes,
    },
    semantics::attributes::any_text,
};
use foldhash::HashMap;

const SYSTEM: usize = 0;
const CODE: usize = 1;
const NAME: usize = 2;

/// One of the classes that an element is to have.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum WantedClass {
    Kept(Handle),
    /// What is not given is empty. `may_be_number` says whether the code may have lost its zeros.
    Named {
        system: String,
        code: String,
        name: String,
        may_be_number: bool,
    },
}

/// The classes that a row asks for. `edited` has the text of those of the three class columns that were edited.
pub(super) fn wanted(
    element: Element<'_>,
    edited: [Option<&str>; 3],
    may_be_number: bool,
) -> Result<Vec<WantedClass>> {
    if !element.is_a("IfcObjectDefinition") {
        return Err(refusal(format!(
            "only objects and types can be classified here, and this is an {}",
            element.type_name()
        )));
    }
    let present = element.classifications();
    let parts = |class: &Classification<'_>| {
        [class.system, class.code, class.name].map(|part| part.unwrap_or_default().trim().to_owned())
    };

    // The codes say how many classes there are. Without an edit there, the names do, and then the systems.
    let split = |text: &str| text.split(';').map(|item| item.trim().to_owned()).collect::<Vec<_>>();
    let mut lists =
        edited.map(|text| text.map(|text| if text.trim().is_empty() { Vec::new() } else { split(text) }));
    let leading = [CODE, NAME, SYSTEM].into_iter().find(|part| lists[*part].is_some()).unwrap_or(CODE);
    if let (Some(name), Some(names)) = (edited[NAME], &lists[NAME])
        && names.len() > 1
        && lists[CODE].as_ref().is_some_and(|codes| codes.len() == 1)
    {
        lists[NAME] = Some(vec![name.trim().to_owned()]);
    }
    let count = lists[leading].as_ref().map_or(0, Vec::len);

    if count == 0 && leading != CODE && present.iter().any(|class| class.code.is_some()) {
        return Err(refusal("a class is taken away by emptying its classification_code"));
    }

    let mut wanted = Vec::new();
    for index in 0..count {
        let given =
            |part: usize| lists[part].as_ref().map(|list| list.get(index).cloned().unwrap_or_default());
        let agrees = |class: &&Classification<'_>| {
            let own = parts(class);
            (0..3).all(|part| {
                given(part).is_none_or(|text| text == own[part] || part != leading && text.is_empty())
            })
        };
        if let Some(kept) = present.get(index).filter(agrees).or_else(|| present.iter().find(agrees)) {
            wanted.push(WantedClass::Kept(kept.class.handle()));
            continue;
        }

        // A class that takes the place of another stays in its system. The other's name is no longer true.
        let [old_system, old_code, _] = present.get(index).map(parts).unwrap_or_default();
        wanted.push(WantedClass::Named {
            system: given(SYSTEM).unwrap_or(old_system),
            code: given(CODE).unwrap_or(if leading == SYSTEM { old_code } else { String::new() }),
            name: given(NAME).unwrap_or_default(),
            may_be_number,
        });
    }
    Ok(wanted)
}

/// The model's classes, each with the name of its system.
#[derive(Default)]
struct Catalogue {
    systems: Vec<(String, Handle)>,
    by_code: TextIndex<Handle>,
    by_name: HashMap<String, Vec<Handle>>,
    system_names: HashMap<Handle, String>,
}

impl Catalogue {
    fn of(model: &Model) -> Self {
        let mut catalogue = Self::default();
        for system in model.by_type("IfcClassification") {
            let name = any_text(system, &["Name", "Source"]).unwrap_or_default();
            catalogue.systems.push((name.trim().to_owned(), system.handle()));
        }

        let mut reader = ClassReader::default();
        for reference in model.by_type("IfcClassificationReference") {
            let class = reader.classification(reference, &mut Notes::default());
            let [system, code, name] = [class.system, class.code, class.name].map(Option::unwrap_or_default);
            catalogue.insert(reference.handle(), system, code, name);
        }
        catalogue
    }

    fn insert(&mut self, class: Handle, system: &str, code: &str, name: &str) {
        self.by_code.insert(code, class);
        self.by_name.entry(name.trim().to_owned()).or_default().push(class);
        self.system_names.insert(class, system.trim().to_owned());
    }
}

#[derive(Default)]
pub(super) struct ClassEditor {
    catalogue: Option<Catalogue>,
    /// The classes and systems that the model lacked.
    pub added: Vec<Edited>,
}

impl ClassEditor {
    /// It returns the titles of the owner's own classes before and after.
    pub fn set(
        &mut self,
        editor: &mut Editor<'_>,
        owner: Handle,
        wanted: &[WantedClass],
    ) -> Result<ValueChange> {
        let old = own_titles(editor.model.at(owner));
        let mut classes = Vec::new();
        for class in wanted {
            classes.push(self.find_or_add(editor.model, class)?);
        }

        let shown = |model: &Model| -> Vec<Handle> {
            Element(model.at(owner)).classifications().iter().map(|shown| shown.class.handle()).collect()
        };
        for class in shown(editor.model).into_iter().filter(|class| !classes.contains(class)) {
            editor.unclassify(owner, class)?;
        }
        // A class of its own hides those of its templates, and those of its type in the same system.
        for _ in 0..classes.len() {
            let shown = shown(editor.model);
            let Some(missing) = classes.iter().find(|class| !shown.contains(class)) else { break };
            editor.classify(owner, *missing)?;
        }

        if let Some(left) = shown(editor.model).into_iter().find(|class| !classes.contains(class)) {
            let title = quoted(&title(editor.model.at(left)));
            return Err(refusal(format!(
                "the element would still have the class {title}, through its type or a template; another class of \
                 that system can take its place"
            )));
        }
        Ok(ValueChange { old, new: own_titles(editor.model.at(owner)), ..ValueChange::default() })
    }

    fn find_or_add(&mut self, model: &mut Model, wanted: &WantedClass) -> Result<Handle> {
        let (system, code, name, may_be_number) = match wanted {
            WantedClass::Kept(class) => return Ok(*class),
            WantedClass::Named { system, code, name, may_be_number } => (system, code, name, *may_be_number),
        };
        if code.is_empty() && name.is_empty() {
            return Err(refusal("a class needs a code"));
        }
        let catalogue = self.catalogue.get_or_insert_with(|| Catalogue::of(model));

        let candidates = if code.is_empty() {
            catalogue.by_name.get(name).map_or(&[][..], Vec::as_slice)
        } else {
            catalogue.by_code.get(code, may_be_number)
        };
        let system_of = |class: &Handle| &catalogue.system_names[class];
        let in_system: Vec<Handle> = candidates
            .iter()
            .copied()
            .filter(|class| system.is_empty() || system_of(class) == system)
            .collect();

        let Some(first) = in_system.first() else {
            if code.is_empty() {
                return Err(refusal(format!(
                    "no class is named {}; a class is chosen by its code, and is not renamed here",
                    quoted(name)
                )));
            }
            return self.add(model, system, code, name);
        };
        if in_system.iter().any(|class| system_of(class) != system_of(first)) {
            return Err(refusal(format!(
                "several systems have the class {}; name one in classification_system",
                quoted(&title(model.at(*first)))
            )));
        }

        let has_name = |class: &&Handle| {
            name.is_empty() || Element(model.at(**class)).name().is_some_and(|own| own.trim() == name)
        };
        in_system.iter().find(has_name).copied().ok_or_else(|| {
            refusal(format!(
                "the class is {}, and is not renamed here, since others may have it",
                quoted(&title(model.at(*first)))
            ))
        })
    }

    fn add(&mut self, model: &mut Model, system: &str, code: &str, name: &str) -> Result<Handle> {
        let catalogue = self.catalogue.get_or_insert_default();
        let known = match &catalogue.systems[..] {
            [only] if system.is_empty() => Some(only),
            all => all.iter().find(|(own, _)| own == system && !system.is_empty()),
        };

        let (system, source) = match known {
            Some(known) => known.clone(),
            None if system.is_empty() => {
                return Err(refusal(format!(
                    "the model has no class {}; name its system in classification_system",
                    quoted(code)
                )));
            }
            None => {
                let mut values = vec![("Name", OwnedValue::from(system))];
                // IFC2X3 requires these two.
                let entity = model.schema().try_entity("IfcClassification")?;
                for attribute in ["Source", "Edition"] {
                    if entity.attribute(attribute).is_some_and(|declared| !declared.is_optional()) {
                        values.push((attribute, "".into()));
                    }
                }
                let source = model.add("IfcClassification", values)?;
                catalogue.systems.push((system.to_owned(), source));
                self.added.push(Edited::new(model.at(source)));
                (system.to_owned(), source)
            }
        };

        let has_identification =
            model.schema().try_entity("IfcClassificationReference")?.attribute("Identification").is_some();
        let class = model.add("IfcClassificationReference", vec![("ReferencedSource", source.into())])?;
        let mut editor = Editor::new(model);
        editor.set_attribute(
            class,
            if has_identification { "Identification" } else { "ItemReference" },
            Some(code.into()),
        )?;
        editor.set_attribute(class, "Name", (!name.is_empty()).then(|| name.into()))?;

        catalogue.insert(class, &system, code, name);
        self.added.push(Edited {
            code: Some(code.to_owned()),
            system: Some(system),
            ..Edited::new(model.at(class))
        });
        Ok(class)
    }
}

fn own_titles(owner: Instance<'_>) -> Option<OwnedValue> {
    let classes = assigned_classes(owner);
    (!classes.is_empty()).then(|| classes.into_iter().map(title).collect())
}

/// The code and the name of a class.
fn title(class: Instance<'_>) -> String {
    let parts = [any_text(class, &["Identification", "ItemReference"]), any_text(class, &["Name", "Title"])];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
