//! Cycles, long chains, references to nothing, and what is shared very often.

use crate::{assert_equal, between, compare, lines, scramble::scrambled, support};
use ifcxml::{Code, Limits, ReadOptions};

/// Placements that each lie in the next, the last of them in `end`. One of them is `odd` millimetres away.
fn chain(count: usize, end: &str, odd: u32) -> String {
    let mut text = format!(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);
        #3=IFCCARTESIANPOINT(({odd}.,0.,0.));#4=IFCAXIS2PLACEMENT3D(#3,$,$);"
    );
    for id in 10..9 + count {
        text += &format!("#{id}=IFCLOCALPLACEMENT(#{},#2);\n", id + 1);
    }
    text + &format!("#{}=IFCLOCALPLACEMENT({end},#4);", 9 + count)
}

const WALL: &str = "#5=IFCWALL('0000000000000000000001',$,'W',$,$,#10,$,$,$);";

#[test]
fn a_long_chain_or_cycle_is_followed_to_its_end() {
    for end in ["$", "#10", "#500"] {
        let model = |odd| support::step(&(chain(3000, end, odd) + WALL));
        assert_equal(&model(1), &scrambled(&model(1), 1));
        assert_eq!(
            lines(&compare(&model(1), &model(2))),
            ["IfcWall W: placement.Location: [1, 0, 0] > [2, 0, 0]"],
            "{end}"
        );
    }
}

#[test]
fn a_cycle_that_nothing_uses_counts() {
    for count in [1, 2, 40] {
        let model =
            |odd| support::step(&chain(count, "#10", odd).replace("#1=", "#6=IFCLOCALPLACEMENT($,#2);#1="));
        assert_equal(&model(1), &scrambled(&model(1), 2));
        assert!(!ifcxml::diff(&model(1), &model(2)).unwrap().is_empty());
    }
}

#[test]
fn space_boundaries_that_refer_to_each_other() {
    let model = |odd: &str| {
        let mut text = "#1=IFCSPACE('0000000000000000000001',$,'A',$,$,$,$,$,$,$,$);
            #2=IFCSPACE('0000000000000000000002',$,'B',$,$,$,$,$,$,$,$);"
            .to_owned();
        for wall in 10..50 {
            text += &format!("#{wall}=IFCWALL('{wall:022}',$,'W{wall}',$,$,$,$,$,$);");
            for (space, other) in [(1, 2), (2, 1)] {
                let kind = if (space, wall) == (1, 30) { odd } else { "PHYSICAL" };
                text += &format!(
                    "#{space}{wall}=IFCRELSPACEBOUNDARY2NDLEVEL($,$,$,$,#{space},#{wall},$,.{kind}.,.INTERNAL.,$,#{other}{wall});"
                );
            }
        }
        support::step(&text)
    };
    assert_equal(&model("PHYSICAL"), &scrambled(&model("PHYSICAL"), 3));

    let found = lines(&compare(&model("PHYSICAL"), &scrambled(&model("VIRTUAL"), 4)));
    assert_eq!(
        found[0].split_once(": ").unwrap().1,
        "relationships.IfcRelSpaceBoundary2ndLevel.PhysicalOrVirtualBoundary: PHYSICAL > VIRTUAL"
    );
    assert_eq!(found.len(), 2);
}

#[test]
fn a_reference_to_nothing_has_no_id_that_counts() {
    let wall = |placement: &str| WALL.replace("#10", placement);
    assert!(between(&wall("#98"), &wall("#99")).is_empty());
    assert_eq!(between(&wall("#99"), &wall("$")), ["IfcWall W: placement: i99, which is missing > -"]);

    let group = |members| {
        format!("{}#6=IFCGROUP($,$,'G',$,$);#7=IFCRELASSIGNSTOGROUP($,$,$,$,({members}),$,#6);", wall("$"))
    };
    assert_eq!(between(&group("#5"), &group("#5,#99")).len(), 1);
}

#[test]
fn a_shape_that_doubles_at_each_level_costs_its_size() {
    let model = |radius: u32| {
        let mut text = format!(
            "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#100=IFCSPHERE(#2,{radius}.);"
        );
        for id in 101..300 {
            text += &format!("#{id}=IFCBOOLEANRESULT(.UNION.,#{0},#{0});", id - 1);
        }
        text
    };
    assert_eq!(
        between(&model(1), &model(2)),
        [
            "IfcBooleanResult: FirstOperand.IfcSphere.Radius: 1 > 2",
            "IfcBooleanResult: SecondOperand.IfcSphere.Radius: 1 > 2"
        ]
    );
}

#[test]
fn a_shape_with_many_differences_shows_a_few() {
    let model = |z: u32| {
        let points: Vec<_> = (0..100).map(|x| format!("({x}.,0.,{z}.)")).collect();
        support::step(&format!("#1=IFCCARTESIANPOINTLIST3D(({}));", points.join(",")))
    };
    let diff = compare(&model(0), &model(1));

    assert_eq!(lines(&diff)[1], "IfcCartesianPointList3D: CoordList.2: [1, 0, 0] > [1, 0, 1]");
    assert_eq!(diff.changes[0].differences.len(), 3);
    assert!(diff.to_string().contains("3 of more than 12 differences are shown"), "{diff}");
}

#[test]
fn what_the_schema_lacks_is_compared_too() {
    let model = |colour, size| {
        support::ifc4(&format!(
            r#"<IfcWall id="w" Name="W" Colour="{colour}"/><IfcGizmo id="g" Size="{size}"/>"#
        ))
    };
    assert_eq!(
        lines(&compare(&model("red", 1), &model("blue", 2))),
        ["IfcWall W: extra.Colour: red > blue", "IfcGizmo: extra.Size: 1 > 2"]
    );
}

#[test]
fn a_report_that_multiplies_a_shared_set_has_a_limit() {
    let model = |value: u32| {
        let ids =
            |range: std::ops::Range<usize>| range.map(|id| format!("#{id}")).collect::<Vec<_>>().join(",");
        let mut text = format!(
            "#1=IFCPROPERTYSET($,$,'S',$,({}));#2=IFCRELDEFINESBYPROPERTIES($,$,$,$,({}),#1);",
            ids(1000..1300),
            ids(2000..2300)
        );
        for id in 1000..1300 {
            text += &format!("#{id}=IFCPROPERTYSINGLEVALUE('P{id}',$,IFCINTEGER({value}),$);");
            text += &format!("#{}=IFCGROUP('{id:022}',$,$,$,$);", id + 1000);
        }

        let mut limits = Limits::default();
        limits.max_expansion = 1000;
        ReadOptions::new().limits(limits).read_str(&support::step_text("IFC4", &text)).unwrap()
    };
    assert_eq!(ifcxml::diff(&model(1), &model(2)).unwrap_err().code(), Code::Limit);
}
