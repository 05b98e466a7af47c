//! The rules that look at what many instances share.

use crate::{model, with_rules};
use ifcxml::Model;

/// The ids of the instances that break a rule.
fn breakers(model: &Model, rule: &str) -> Vec<String> {
    let findings = with_rules(model).into_iter().filter(|finding| finding.rule.as_deref() == Some(rule));
    findings.map(|finding| finding.id.unwrap()).collect()
}

#[test]
fn names_clash_within_and_between_long_groups_of_sets() {
    let mut data = String::from("#9=IFCPROPERTYSINGLEVALUE('P',$,$,$);");

    // The groups 100, 200 and 300 are apart. 400 has one name of 100, and 500 has one twice.
    for first in [100, 200, 300, 400, 500] {
        let mut sets = Vec::new();
        for id in first + 1..first + 50 {
            let name = match id {
                440 => 110,
                540 => 510,
                _ => id,
            };
            data += &format!("#{id}=IFCPROPERTYSET(ROOT,'S{name}',$,(#9));");
            sets.push(format!("#{id}"));
        }

        let walls = match first {
            100 => "#1,#2,#3,#5",
            200 => "#1,#2,#3,#4,#5",
            300 => "#1,#5",
            400 => "#2",
            _ => "#4",
        };
        let sets = sets.join(",");
        data += &format!(
            "#{first}=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,({walls}),IFCPROPERTYSETDEFINITIONSET(({sets})));"
        );
    }

    // Wall 3 has a set with a name of group 100, and wall 5 has one of that group's own sets again.
    data += "#10=IFCPROPERTYSET(ROOT,'S120',$,(#9));#11=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,(#3),#10);
             #12=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,(#5),#120);";
    for id in 1..=5 {
        data += &format!("#{id}=IFCWALL(ROOT,$,$,$,$,$,$,$);");
    }
    assert_eq!(breakers(&model(&data), "IfcObject.UniquePropertySetNames"), ["i2", "i3", "i4"]);
}

#[test]
fn long_chains_of_surfaces_are_compared_by_value() {
    const LENGTH: usize = 2000;

    for (second_end, is_equal) in [("#3", true), ("#4", false), ("#99", false), ("#200000", false)] {
        let mut data = String::from(
            "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCPLANE(#2);
             #4=IFCCYLINDRICALSURFACE(#2,1.);#5=IFCCIRCLE(#2,1.);",
        );
        for (first, end) in [(100_000, "#3"), (200_000, second_end)] {
            for id in first..first + LENGTH {
                let basis = if id + 1 == first + LENGTH { end.to_owned() } else { format!("#{}", id + 1) };
                data += &format!("#{id}=IFCRECTANGULARTRIMMEDSURFACE({basis},0.,0.,1.,1.,.T.,.T.);");
            }
        }

        // Each curve pairs the head of one chain with another link of the second, so only the first can be equal.
        data += "#6=IFCPCURVE(#100000,#5);";
        for link in (0..LENGTH).step_by(100) {
            let (pcurve, curve) = (300_000 + link, 400_000 + link);
            data += &format!(
                "#{pcurve}=IFCPCURVE(#{},#5);#{curve}=IFCINTERSECTIONCURVE(#5,(#6,#{pcurve}),.CURVE3D.);",
                200_000 + link
            );
        }

        let expected: &[&str] = if is_equal { &["i400000"] } else { &[] };
        assert_eq!(
            breakers(&model(&data), "IfcIntersectionCurve.DistinctSurfaces"),
            expected,
            "{second_end}"
        );
    }
}
