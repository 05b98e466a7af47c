//! Exports the buildingSMART community's ifcJSON-4.

use super::text;
use crate::{
    Code, Instance, Model, Result, Value, WriteOptions, codec::parallel, model::Warnings, model::global_id,
};
use std::io::Write;
use uuid::Uuid;

/// Deeper instances go into `data`, since JSON parsers refuse deep nesting.
const MAX_INLINE_DEPTH: usize = 30;

/// The namespace of the version 5 UUIDs that are made from ids.
const ID_NAMESPACE: Uuid = Uuid::from_u128(0x6c1f_0b7e_52a4_4d0c_9a36_1fc4_a11e_d0c5);

pub(crate) fn write(
    model: &Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let uuids = assign_uuids(model, &members_of_data(model), warnings);
    let identifier = model.release().step_name();
    let mut start =
        format!(r#"{{"type":"ifcJSON","version":"0.0.1","schemaIdentifier":"{identifier}","#).into_bytes();
    for (name, field) in model.header().fields() {
        let Some(field) = field else { continue };
        let (first, second) = name.split_once('_').unwrap_or((name, " "));
        text::name(&mut start, format!("{first}{}{}", second[..1].to_uppercase(), &second[1..]).trim_end());
        start.push(b':');
        text::string(&mut start, field);
        start.push(b',');
    }
    start.extend(b"\"data\":[");
    out.write_all(&start)?;
    if !model.extra().is_empty() {
        warnings.add(Code::NotRepresentable, None, None, "ifcJSON cannot hold `extra`; left out");
    }
    let is_member = |instance: &Instance<'_>| uuids[instance.handle().index()].is_some();
    let first = model.instances().find(is_member);
    parallel::write_batches(model, options.threads, out, warnings, |batch, out| {
        let mut writer = Writer { uuids: &uuids, out: Vec::new(), warnings: Warnings::default() };
        for instance in model.instances_in(batch).filter(is_member) {
            out.extend_from_slice(if Some(instance) == first { b"\n" } else { b",\n" });
            writer.instance(instance);
            if options.pretty {
                text::indented(out, &writer.out, 0)
            } else {
                out.extend_from_slice(&writer.out)
            }
            writer.out.clear();
        }
        writer.warnings
    })?;
    Ok(out.write_all(b"\n]}\n")?)
}

fn is_rooted(instance: Instance<'_>) -> bool {
    instance.declared().first().is_some_and(|first| first.name() == "GlobalId")
}

fn each_target(instance: Instance<'_>, mut visitor: impl FnMut(crate::Handle)) {
    instance
        .visit_cells(|attribute, cell| attribute.and(cell.as_handle()).into_iter().for_each(&mut visitor));
}

/// By handle: whether the instance stands in `data` and not inside its only user.
fn members_of_data(model: &Model) -> Vec<bool> {
    let mut uses = vec![0u8; model.handle_count()];
    model.instances().for_each(|instance| {
        each_target(instance, |target| uses[target.index()] = uses[target.index()].saturating_add(1))
    });
    let mut is_member = vec![false; uses.len()];
    model.instances().for_each(|each| {
        is_member[each.handle().index()] = is_rooted(each) || uses[each.handle().index()] != 1
    });
    let mut is_placed = is_member.clone();
    let roots: Vec<_> = model
        .instances()
        .filter(|instance| is_member[instance.handle().index()])
        .map(Instance::handle)
        .collect();
    // What the roots do not reach lies on or below a cycle, which one more member breaks.
    for (number, root) in roots.iter().copied().chain(model.instances().map(Instance::handle)).enumerate() {
        if number >= roots.len() && std::mem::replace(&mut is_placed[root.index()], true) {
            continue;
        }
        is_member[root.index()] = true;
        let mut pending = vec![(root, 0)];
        while let Some((handle, depth)) = pending.pop() {
            each_target(model.at(handle), |target| {
                if !std::mem::replace(&mut is_placed[target.index()], true) {
                    is_member[target.index()] = depth == MAX_INLINE_DEPTH;
                    pending.push((target, (depth + 1) % (MAX_INLINE_DEPTH + 1)));
                }
            });
        }
    }
    is_member
}

fn assign_uuids(model: &Model, is_member: &[bool], warnings: &mut Warnings) -> Vec<Option<Uuid>> {
    let (mut uuids, mut taken) = (vec![None; is_member.len()], foldhash::HashSet::default());
    let members = model.instances().filter(|instance| is_member[instance.handle().index()]);
    for instance in members.clone() {
        uuids[instance.handle().index()] =
            instance.global_id().and_then(global_id::decode).filter(|uuid| taken.insert(*uuid));
    }
    // The first GlobalId tells models apart, so that their made-up UUIDs do not clash.
    let namespace = uuids.iter().flatten().next().copied().unwrap_or(ID_NAMESPACE);
    for instance in members {
        uuids[instance.handle().index()].get_or_insert_with(|| {
            if instance.global_id().is_some_and(|text| !text.is_empty()) {
                let message = "a malformed or repeated GlobalId has no UUID of its own; replaced";
                warnings.add(Code::NotRepresentable, Some(instance), Some("GlobalId"), message);
            }
            let mut uuid = Uuid::new_v5(&namespace, instance.id().to_string().as_bytes());
            while taken.contains(&uuid) {
                uuid = Uuid::new_v5(&uuid, &[]);
            }
            uuid
        });
    }
    uuids
}

struct Writer<'a> {
    uuids: &'a [Option<Uuid>],
    out: Vec<u8>,
    warnings: Warnings,
}

impl Writer<'_> {
    /// Opens an object with a type, and with the UUID under `key` if the instance has one.
    fn open(&mut self, instance: Instance<'_>, key: &str) {
        self.out.extend(b"{\"type\":");
        text::string(&mut self.out, instance.type_name());
        if let Some(uuid) = self.uuids[instance.handle().index()] {
            self.out.extend(format!(",\"{key}\":\"{uuid}\"").bytes());
        }
    }

    fn instance(&mut self, instance: Instance<'_>) {
        self.open(instance, "globalId");
        for (attribute, value) in
            instance.attributes().skip_while(|(attribute, _)| attribute.name() == "GlobalId")
        {
            if !matches!(value.untyped(), Value::Nil) {
                let name = attribute.name().as_bytes();
                self.out.extend(
                    [b',', b'"', name[0].to_ascii_lowercase()].iter().chain(&name[1..]).chain(b"\":"),
                );
                self.value(value, instance, attribute.name());
            }
        }
        self.out.push(b'}');
        if !instance.extra().is_empty() {
            self.warnings.add(
                Code::NotRepresentable,
                Some(instance),
                None,
                "ifcJSON cannot hold `extra`; left out",
            );
        }
    }

    fn value(&mut self, value: Value<'_>, owner: Instance<'_>, attribute: &str) {
        match value {
            Value::Ref(target) if self.uuids[target.handle().index()].is_none() => {
                return self.instance(target);
            }
            Value::Ref(target) => self.open(target, "ref"),
            Value::Dangling(id) => {
                self.out.extend(b"{\"ref\":");
                text::id(&mut self.out, id);
            }
            Value::Typed(typed) => {
                self.out.extend(b"{\"type\":");
                text::string(&mut self.out, typed.type_name());
                self.out.extend(b",\"value\":");
                self.value(typed.value(), owner, attribute);
            }
            Value::List(list) => {
                self.out.push(b'[');
                for item in list {
                    if let Value::Nil = item.untyped() {
                        self.warnings.add(
                            Code::NotRepresentable,
                            Some(owner),
                            Some(attribute),
                            "ifcJSON has no null; a nil item is left out",
                        );
                    } else {
                        self.value(item, owner, attribute);
                        self.out.push(b',');
                    }
                }
                return text::close(&mut self.out, b']');
            }
            _ => return text::scalar(&mut self.out, value),
        }
        self.out.push(b'}');
    }
}
