//! Random edits.

use super::*;
use crate::support::generate::{Generator, random_model};
use ifcxml::{OwnedValue, WriteOptions, schema::Type};

/// Makes one edit of any kind. Many that it tries are refused, which changes nothing.
fn edit(generator: &mut Generator) {
    let count = generator.model.len();
    if count == 0 {
        return;
    }

    let (place, pick, kind) = (generator.below(count), generator.below(1 << 20), generator.below(20));
    let instance = generator.model.instances().nth(place).unwrap();
    let (handle, entity) = (instance.handle(), instance.entity());
    let present: Vec<_> =
        instance.attributes().map(|(attribute, value)| (attribute, value.into_owned())).collect();
    let present = present.get(pick % present.len().max(1));
    let declared = entity.and_then(|entity| entity.attributes().get(pick % entity.attributes().len().max(1)));
    let key = instance.extra().iter().map(|(key, _)| key.to_owned()).nth(pick % 3);

    let _ = match (kind, declared, present) {
        (0..=2, Some(attribute), _) | (3..=4, _, Some(&(attribute, _))) => {
            let value = generator.value(attribute.ty());
            generator.model.set(handle, attribute.name(), value)
        }
        (5..=6, _, Some((attribute, _))) => generator.model.unset(handle, attribute.name()),
        (7, Some(attribute), _) | (8, _, Some(&(attribute, _)))
            if let Type::Aggregate(list) = attribute.ty().base() =>
        {
            let item = generator.value(list.item);
            generator.model.append(handle, attribute.name(), item)
        }
        (9, _, Some((attribute, OwnedValue::List(items)))) => {
            let mut items = items.to_vec();
            items.reverse();
            generator.model.set(handle, attribute.name(), OwnedValue::List(items))
        }
        (10..=11, ..) if let Some(entity) = entity => {
            generator.add_filled(entity);
            Ok(())
        }
        (12, ..) => generator.model.set_id(handle, &format!("new-{}", pick % 8)),
        (13, ..) if let Some(supertype) = entity.and_then(|entity| entity.supertype()) => {
            generator.model.set_entity(handle, supertype.subtypes()[pick % supertype.subtypes().len()].name())
        }
        (14, ..) => {
            let text = OwnedValue::from(generator.text());
            let markup =
                OwnedValue::Markup(vec![("id".into(), text.clone()), ("Link".into(), handle.into())]);
            let values = [text.clone(), OwnedValue::List(vec![text, handle.into()]), markup];
            let keys = ["Colour", "{urn:example:vendor}note", "pos", "Größe x", "IfcWall", "#text", "href"];
            generator.model.set_extra(handle, keys[pick % keys.len()], values[pick % values.len()].clone())
        }
        (15, ..) => match key {
            Some(key) => generator.model.unset_extra(handle, &key),
            None => generator.model.clear_extra(handle),
        },
        (16, ..) => {
            let text = (pick % 4 > 0).then(|| generator.text());
            let header = generator.model.header_mut();
            *[&mut header.name, &mut header.author, &mut header.documentation][pick % 3] = text;
            Ok(())
        }
        (17..=19, ..) => generator.model.remove(handle),
        _ => Ok(()),
    };
    if kind == 13 || kind >= 17 {
        generator.take_stock();
    }
}

fn comments(text: &str) -> Vec<&str> {
    let mut comments: Vec<_> =
        text.split("<!--").skip(1).filter_map(|rest| rest.split("-->").next()).collect();
    comments.sort_unstable();
    comments
}

/// Returns the edited model and its text.
pub fn check_random_edits(source: &Model, text: &str, seed: u64, count: usize) -> (Model, String) {
    let mut generator = Generator::editing(source.clone(), seed);
    (0..count).for_each(|_| edit(&mut generator));
    let model = generator.model;

    let edited = saved(&model);
    assert_eq!(comments(&edited), comments(text));

    let again = ifcxml::from_str(&edited).unwrap();
    for instance in model.instances().filter(|instance| instance.id().number().is_none()) {
        let found = again.by_id(&instance.id().to_string()).map(Instance::type_name);
        assert_eq!(found, Some(instance.type_name()), "{instance:?} in\n{edited}");
    }
    (model, edited)
}

fn with_comments(text: &str) -> String {
    let lines = text.lines().enumerate();
    lines
        .map(|(at, line)| if at % 5 == 1 { format!("{line} <!-- {at} -->\n") } else { format!("{line}\n") })
        .collect()
}

/// `IFCXML_SEEDS` asks for a longer run.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("IFCXML_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn the_fixtures_read_back_as_edited() {
    let house = ifcxml::from_str(HOUSE).unwrap();
    let mut fragment = Vec::new();
    WriteOptions::new().write_fragment(&mut fragment, house.by_id("south").unwrap()).unwrap();
    let fragment = String::from_utf8(fragment).unwrap();

    for text in
        [with_comments(HOUSE), with_comments(ELEMENT_LAYOUT), ODDITIES.into(), with_comments(&fragment)]
    {
        let source = kept(&text);
        for seed in seeds(40) {
            println!("seed {seed}");
            check_random_edits(&source, &text, seed, 1 + seed as usize % 25);
        }
    }
}

#[test]
fn random_models_read_back_as_edited() {
    for (seed, &release) in seeds(48).zip(Release::ALL.iter().cycle()) {
        println!("seed {seed}");
        let options = WriteOptions::new().format(Format::Xml).nested(seed % 3 > 0);
        let text = with_comments(&options.write_string(&random_model(release, seed)).unwrap());
        let text = if seed % 5 == 0 { text.replace('\n', "\r\n") } else { text };

        let (_, edited) = check_random_edits(&kept(&text), &text, seed, 30);
        assert!(seed % 5 > 0 || !edited.replace("\r\n", "").contains('\n'));
    }
}

#[test]
fn the_text_of_an_instance_that_no_edit_touches_stays() {
    let surroundings = |instance: Instance<'_>| {
        let referrers = instance.referrers().map(|referrer| serde_json::to_string(&referrer).unwrap());
        let targets = instance.attributes().flat_map(|(attribute, _)| instance.follow_all(attribute.name()));
        let targets: Vec<_> = targets.map(|target| target.type_name().to_owned()).collect();
        (serde_json::to_string(&instance).unwrap(), referrers.collect::<Vec<_>>(), targets)
    };

    let mut untouched = 0;
    for (seed, &release) in seeds(24).zip(Release::ALL.iter().cycle()) {
        // No writer would spell the tags like this.
        let text = write(&random_model(release, seed), Format::Xml).0.replace("\">", "\"  >");
        let source = kept(&text);
        let (model, edited) = check_random_edits(&source, &text, seed, 8);

        let top_level = if release == Release::Ifc2x3 { "\n    <Ifc" } else { "\n  <Ifc" };
        for block in text.split(top_level).skip(1) {
            let id = block.split_once(" id=\"").and_then(|(_, rest)| rest.split('"').next()).unwrap();
            if source.by_id(id).map(surroundings) == model.by_id(id).map(surroundings) {
                let own = block.split("\n</ifcXML>").next().unwrap().split("\n  </uos>").next().unwrap();
                assert!(edited.contains(own), "seed {seed}: {own}");
                untouched += 1;
            }
        }
    }
    assert!(untouched > 300, "{untouched}");
}
