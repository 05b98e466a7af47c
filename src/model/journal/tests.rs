use crate::{Code, Error, Format, Handle, Instance, Model, OwnedValue, Result};
use std::fmt::Write;

/// Walls in one long list, and a reference that dangles.
fn walls() -> Model {
    let mut data = String::from("#200=IFCLOCALPLACEMENT(#999,$);");
    let mut members = Vec::new();
    for number in 1..=80 {
        write!(data, "#{number}=IFCWALL('{number:022}',$,'Wall',$,$,#200,$,$,$);").unwrap();
        members.push(format!("#{number}"));
    }
    write!(data, "#100=IFCRELAGGREGATES('{:022}',$,$,$,#1,({}));", 100, members.join(",")).unwrap();

    let text =
        format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;");
    crate::from_str(&text).unwrap()
}

/// All that can be seen of a model, its indexes and its next id included.
fn state(model: &Model) -> String {
    let mut text = crate::to_string(model, Format::Json).unwrap();
    write!(text, "{} {:?}", model.len(), model.unused_id_numbers().next()).unwrap();

    for instance in model.instances() {
        let by_id = model.by_id(&instance.id().to_string());
        let by_global_id = instance.global_id().and_then(|global_id| model.by_global_id(global_id));
        let uses: Vec<_> = model.uses_of(instance.handle()).map(|found| found.source).collect();
        let placed: Vec<_> = instance.inverse("PlacesObject").collect();
        writeln!(text, "{by_id:?} {by_global_id:?} {uses:?} {placed:?}").unwrap();
    }
    text
}

fn fail<T>() -> Result<T> {
    Err(Error::new(Code::InvalidArgument, "on purpose"))
}

/// Makes `count` edits that follow from the seed. An edit that the model refuses is passed over.
fn edit(model: &mut Model, seed: u64, count: usize) {
    let mut random = seed;
    let mut below = |limit: usize| {
        random = random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (random >> 33) as usize % limit
    };
    let list = model.by_id("i100").unwrap().handle();

    for _ in 0..count {
        let walls: Vec<Handle> = model.by_type("IfcWall").map(Instance::handle).collect();
        let (wall, other) = (walls[below(walls.len())], walls[below(walls.len())]);
        let global_id = format!("{:022}", below(120));

        let _ = match below(14) {
            0 => model.add("IfcWall", [("GlobalId", global_id.into())]).map(drop),
            1 => model.set(wall, "GlobalId", global_id),
            2 => model.unset(wall, "ObjectPlacement"),
            3 => model.remove(wall),
            4 | 5 => model.append(list, "RelatedObjects", wall),
            6 | 7 => model.remove_item(list, "RelatedObjects", wall),
            8 => model.set_id(wall, ["i999", "west", "i5"][below(3)]),
            9 => model.set_entity(wall, "IfcWallStandardCase"),
            10 => model.set_extra(wall, "Next", other),
            11 => model.set(wall, "Representation", OwnedValue::Dangling("i5000".into())),
            12 => model.add_copy(wall, Vec::new()).map(drop),
            _ => model.remove_elements([wall].into_iter().filter(|wall| wall.index() > 1)).map(drop),
        };
    }
}

#[test]
fn a_failed_edit_leaves_no_trace() {
    for seed in 0..40 {
        let mut model = walls();
        edit(&mut model, seed, 5);
        let mut untouched = model.clone();

        // The indexes may be built before the edit, during it, or not at all.
        if seed % 2 == 0 {
            state(&model);
        }
        let failed: Result<()> = model.atomically(|model| {
            edit(model, seed + 100, 8);
            if seed % 3 == 0 {
                state(model);
            }
            edit(model, seed + 200, 8);
            model.header_mut().name = Some("other".into());
            fail()
        });
        assert!(failed.is_err());
        assert_eq!(state(&model), state(&untouched), "seed {seed}");

        edit(&mut model, seed + 300, 10);
        edit(&mut untouched, seed + 300, 10);
        assert_eq!(state(&model), state(&untouched), "seed {seed}, afterwards");
    }
}

#[test]
fn an_inner_failure_takes_back_only_its_own_edits() {
    for seed in 0..20 {
        let (mut model, mut expected) = (walls(), walls());
        edit(&mut expected, seed, 10);

        let outcome = model.atomically(|model| {
            edit(model, seed, 10);
            let inner: Result<()> = model.atomically(|model| {
                edit(model, seed + 100, 10);
                fail()
            });
            Ok(inner.is_err())
        });
        assert!(outcome.unwrap());
        assert_eq!(state(&model), state(&expected), "seed {seed}");
    }
}

#[test]
fn an_outer_failure_takes_back_an_inner_success() {
    let mut model = walls();
    let failed: Result<()> = model.atomically(|model| {
        model.atomically(|model| {
            edit(model, 1, 20);
            Ok(())
        })?;
        fail()
    });
    assert!(failed.is_err());
    assert_eq!(state(&model), state(&walls()));
    assert!(!model.provenance.is_edited());
}

#[test]
fn only_an_edit_that_succeeds_leaves_its_warnings() {
    let mut model = walls();
    let wall = model.by_id("i1").map(Instance::handle);
    let warn = |model: &mut Model, message: &str| model.warn(Code::Lost, wall, Some("Name"), message);

    let outcome = model.atomically(|model| {
        warn(model, "kept");
        let inner: Result<()> = model.atomically(|model| {
            warn(model, "kept");
            warn(model, "of the inner failure");
            fail()
        });
        warn(model, "kept");
        Ok(inner.is_err())
    });
    assert!(outcome.unwrap());

    let failed: Result<()> = model.atomically(|model| {
        model.atomically(|model| {
            warn(model, "of the outer failure");
            Ok(())
        })?;
        fail()
    });
    assert!(failed.is_err());

    let [warning] = &model.edit_warnings()[..] else { panic!("{:?}", model.edit_warnings()) };
    assert_eq!((warning.message.as_str(), warning.count), ("kept", 2));
    assert_eq!(warning.subject().unwrap(), "Name in IfcWall i1");
    assert!(model.warnings().iter().all(|warning| warning.code != Code::Lost));

    assert_eq!(model.take_edit_warnings().len(), 1);
    assert_eq!(model.edit_warnings(), []);
}

#[test]
fn the_warnings_of_edits_are_bounded() {
    let mut model = walls();
    model.limits.max_warnings = 3;
    for number in 0..10 {
        model.warn(Code::Lost, None, None, &number.to_string());
    }

    let codes: Vec<_> = model.edit_warnings().iter().map(|warning| warning.code).collect();
    assert_eq!(codes, [Code::Lost, Code::Lost, Code::Lost, Code::TooManyWarnings]);
}
