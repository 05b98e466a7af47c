//! Small valid buildings whose walls share sets, units, placements and shapes in every way that the release allows.

use crate::support::generate::Generator;
use ifcxml::{Handle, Model, OwnedValue, Release};

const TETRAHEDRON: [[i64; 3]; 4] = [[1, 3, 2], [1, 2, 4], [2, 3, 4], [1, 4, 3]];

type Values = Vec<(&'static str, OwnedValue)>;

pub fn building(release: Release, seed: u64) -> Model {
    let mut builder = Builder::new(release, seed);
    let storeys = builder.spatial_structure();
    builder.wall_type();

    for number in 0..4 + builder.below(4) {
        let storey = storeys[builder.below(storeys.len())];
        builder.wall(&format!("Wall {seed}.{number}"), storey);
    }
    builder.leftovers();
    builder.model
}

/// The attribute that describes a property.
pub fn description(model: &Model) -> &'static str {
    model.schema().entity("IfcProperty").unwrap().attributes()[1].name()
}

/// A product and its placement.
#[derive(Clone, Copy)]
struct Placed {
    product: Handle,
    placement: Handle,
}

struct Builder {
    model: Model,
    random: Generator,
    seed: u64,
    /// Everything that was added, with what it was added for.
    stock: Vec<(&'static str, Handle)>,
}

impl Builder {
    fn new(release: Release, seed: u64) -> Self {
        let random = Generator::new(release, seed, false);
        let mut builder = Self { model: Model::new(release), random, seed, stock: Vec::new() };
        builder.history();

        let origin = builder.point([0.0; 3]);
        let axes = builder.add("IfcAxis2Placement3D", vec![("Location", origin.into())]);
        let context = vec![
            ("ContextType", "Model".into()),
            ("CoordinateSpaceDimension", 3.into()),
            ("Precision", 1e-5.into()),
            ("WorldCoordinateSystem", axes.into()),
        ];
        builder.add("IfcGeometricRepresentationContext", context);
        builder
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit)
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    fn size(&mut self) -> f64 {
        100.0 * (1 + self.below(30)) as f64
    }

    /// IFC2X3 has no meshes, and lets no two products have one placement or one shape.
    fn is_ifc2x3(&self) -> bool {
        self.model.release() == Release::Ifc2x3
    }

    fn add(&mut self, entity: &'static str, mut values: Values) -> Handle {
        if self.model.schema().entity(entity).unwrap().attribute("GlobalId").is_some() {
            values.push(("GlobalId", format!("{:011}{:011}", self.seed, self.model.len()).into()));
            values.push(("OwnerHistory", self.first("IfcOwnerHistory").into()));
        }
        let handle = self.model.add(entity, values).unwrap();
        self.stock.push((entity, handle));
        handle
    }

    fn first(&self, kind: &str) -> Handle {
        self.stock.iter().find(|(found, _)| *found == kind).unwrap().1
    }

    /// One time in three, something of this kind that is there already.
    fn reused(&mut self, kind: &str) -> Option<Handle> {
        let known: Vec<_> =
            self.stock.iter().filter(|(found, _)| *found == kind).map(|entry| entry.1).collect();
        (!known.is_empty() && self.one_in(3)).then(|| known[self.below(known.len())])
    }

    fn point(&mut self, coordinates: [f64; 3]) -> Handle {
        self.add("IfcCartesianPoint", vec![("Coordinates", coordinates.into())])
    }

    fn history(&mut self) {
        let person = self.add("IfcPerson", vec![("FamilyName", "Mason".into())]);
        let firm = self.add("IfcOrganization", vec![("Name", "Masons".into())]);
        let user = self.add(
            "IfcPersonAndOrganization",
            vec![("ThePerson", person.into()), ("TheOrganization", firm.into())],
        );
        let application = vec![
            ("ApplicationDeveloper", firm.into()),
            ("Version", "1".into()),
            ("ApplicationFullName", "Trowel".into()),
            ("ApplicationIdentifier", "Trowel".into()),
        ];
        let application = self.add("IfcApplication", application);
        let history = vec![
            ("OwningUser", user.into()),
            ("OwningApplication", application.into()),
            ("ChangeAction", "NOCHANGE".into()),
            ("CreationDate", 0.into()),
        ];
        self.add("IfcOwnerHistory", history);
    }

    fn length_unit(&mut self, prefix: &str) -> Handle {
        self.add(
            "IfcSIUnit",
            vec![("UnitType", "LENGTHUNIT".into()), ("Prefix", prefix.into()), ("Name", "METRE".into())],
        )
    }

    fn spatial_structure(&mut self) -> Vec<Placed> {
        let millimetre = self.length_unit("MILLI");
        let units = self.add("IfcUnitAssignment", vec![("Units", [millimetre].into())]);
        let contexts = [self.first("IfcGeometricRepresentationContext")];
        let project = vec![
            ("Name", "Project".into()),
            ("UnitsInContext", units.into()),
            ("RepresentationContexts", contexts.into()),
        ];
        let project = self.add("IfcProject", project);

        let mut storeys = Vec::new();
        for level in 0..2 {
            let placement = self.placement(None);
            let storey = vec![
                ("Name", format!("Level {}.{level}", self.seed).into()),
                ("ObjectPlacement", placement.into()),
                ("CompositionType", "ELEMENT".into()),
            ];
            storeys.push(Placed { product: self.add("IfcBuildingStorey", storey), placement });
        }
        let parts = storeys.iter().map(|storey| storey.product).collect();
        self.add("IfcRelAggregates", vec![("RelatingObject", project.into()), ("RelatedObjects", parts)]);
        storeys
    }

    fn axes(&mut self) -> Handle {
        self.reused("IfcAxis2Placement3D").unwrap_or_else(|| {
            let coordinates = [self.size(), self.size(), 0.0];
            let location = self.reused("IfcCartesianPoint").unwrap_or_else(|| self.point(coordinates));
            self.add("IfcAxis2Placement3D", vec![("Location", location.into())])
        })
    }

    fn placement(&mut self, base: Option<Handle>) -> Handle {
        let mut values = vec![("RelativePlacement", self.axes().into())];
        values.extend(base.map(|base| ("PlacementRelTo", base.into())));
        self.add("IfcLocalPlacement", values)
    }

    fn extrusion(&mut self) -> Handle {
        let profile = self.reused("IfcRectangleProfileDef").unwrap_or_else(|| {
            let centre = self.model.add("IfcCartesianPoint", [("Coordinates", [0.0, 0.0].into())]).unwrap();
            let position = self.add("IfcAxis2Placement2D", vec![("Location", centre.into())]);
            let values = vec![
                ("ProfileType", "AREA".into()),
                ("Position", position.into()),
                ("XDim", self.size().into()),
                ("YDim", self.size().into()),
            ];
            self.add("IfcRectangleProfileDef", values)
        });
        let up = self.add("IfcDirection", vec![("DirectionRatios", [0.0, 0.0, 1.0].into())]);
        let values = vec![
            ("SweptArea", profile.into()),
            ("Position", self.axes().into()),
            ("ExtrudedDirection", up.into()),
            ("Depth", self.size().into()),
        ];
        self.add("IfcExtrudedAreaSolid", values)
    }

    fn corners(&mut self) -> [[f64; 3]; 4] {
        [[0.0; 3], [self.size(), 0.0, 0.0], [0.0, self.size(), 0.0], [0.0, 0.0, self.size()]]
    }

    fn brep(&mut self) -> Handle {
        let shell = self.reused("IfcClosedShell").unwrap_or_else(|| {
            let [_, x, y, z] = self.corners();
            let points = [self.first("IfcCartesianPoint"), self.point(x), self.point(y), self.point(z)];
            let faces = TETRAHEDRON.map(|face| {
                let polygon = face.map(|index| points[index as usize - 1]);
                let ring = self.add("IfcPolyLoop", vec![("Polygon", polygon.into())]);
                let bound =
                    self.add("IfcFaceOuterBound", vec![("Bound", ring.into()), ("Orientation", true.into())]);
                self.add("IfcFace", vec![("Bounds", [bound].into())])
            });
            self.add("IfcClosedShell", vec![("CfsFaces", faces.into())])
        });
        self.add("IfcFacetedBrep", vec![("Outer", shell.into())])
    }

    fn mesh(&mut self) -> Handle {
        let corners = self.corners();
        let points = self.reused("IfcCartesianPointList3D");
        let points = points
            .unwrap_or_else(|| self.add("IfcCartesianPointList3D", vec![("CoordList", corners.into())]));
        let mut values = vec![("Coordinates", points.into()), ("Closed", true.into())];

        if self.one_in(2) {
            let faces = TETRAHEDRON
                .map(|face| self.add("IfcIndexedPolygonalFace", vec![("CoordIndex", face.into())]));
            values.push(("Faces", faces.into()));
            return self.add("IfcPolygonalFaceSet", values);
        }
        values.push(("CoordIndex", TETRAHEDRON.into()));
        self.add("IfcTriangulatedFaceSet", values)
    }

    /// An item of a body, with the type of representation for it.
    fn item(&mut self) -> (Handle, &'static str) {
        let kind = ["SweptSolid", "Brep", "Tessellation"][self.below(if self.is_ifc2x3() { 2 } else { 3 })];
        if let Some(item) = self.reused(kind) {
            return (item, kind);
        }

        let item = match kind {
            "SweptSolid" => self.extrusion(),
            "Brep" => self.brep(),
            _ => self.mesh(),
        };
        self.stock.push((kind, item));
        if self.one_in(2) {
            self.style(item);
        }
        if self.one_in(4) {
            self.put_on_layer(item);
        }
        (item, kind)
    }

    fn style(&mut self, item: Handle) {
        let colour =
            self.add("IfcColourRgb", vec![("Red", 1.0.into()), ("Green", 0.0.into()), ("Blue", 0.0.into())]);
        let shading = self.add("IfcSurfaceStyleShading", vec![("SurfaceColour", colour.into())]);
        let mut style =
            self.add("IfcSurfaceStyle", vec![("Side", "BOTH".into()), ("Styles", [shading].into())]);
        if self.is_ifc2x3() {
            style = self.add("IfcPresentationStyleAssignment", vec![("Styles", [style].into())]);
        }
        self.add("IfcStyledItem", vec![("Item", item.into()), ("Styles", [style].into())]);
    }

    fn put_on_layer(&mut self, item: Handle) {
        let layer = self.model.by_type("IfcPresentationLayerAssignment").next().map(|layer| layer.handle());
        let layer = layer
            .unwrap_or_else(|| self.add("IfcPresentationLayerAssignment", vec![("Name", "Walls".into())]));
        self.model.append(layer, "AssignedItems", item).unwrap();
    }

    fn representation(&mut self, name: &str, (item, kind): (Handle, &str)) -> Handle {
        let values = vec![
            ("ContextOfItems", self.first("IfcGeometricRepresentationContext").into()),
            ("RepresentationIdentifier", name.into()),
            ("RepresentationType", kind.into()),
            ("Items", [item].into()),
        ];
        self.add("IfcShapeRepresentation", values)
    }

    fn map(&mut self, item: (Handle, &str)) -> Handle {
        let values = vec![
            ("MappingOrigin", self.axes().into()),
            ("MappedRepresentation", self.representation("Body", item).into()),
        ];
        self.add("IfcRepresentationMap", values)
    }

    fn mapped(&mut self, map: Handle) -> (Handle, &'static str) {
        let offset = [self.size(), 0.0, 0.0];
        let origin = if self.one_in(3) { self.first("IfcCartesianPoint") } else { self.point(offset) };
        let operator = self.add("IfcCartesianTransformationOperator3D", vec![("LocalOrigin", origin.into())]);
        let item = self
            .add("IfcMappedItem", vec![("MappingSource", map.into()), ("MappingTarget", operator.into())]);
        if self.one_in(4) {
            self.style(item);
        }
        (item, "MappedRepresentation")
    }

    fn shape(&mut self, is_typed: bool) -> Handle {
        if let Some(shape) = self.reused("IfcProductDefinitionShape").filter(|_| !self.is_ifc2x3()) {
            return shape;
        }

        let mut item = if is_typed { self.mapped(self.first("IfcRepresentationMap")) } else { self.item() };
        if self.one_in(5) {
            let map = self.map(item);
            item = self.mapped(map);
        }
        let mut representations = vec![self.representation("Body", item)];
        if self.one_in(2) {
            self.put_on_layer(representations[0]);
        }
        if self.one_in(2) {
            let ends = [self.first("IfcCartesianPoint"), self.point([1000.0, 0.0, 0.0])];
            let line = self.add("IfcPolyline", vec![("Points", ends.into())]);
            let kind = if self.is_ifc2x3() { "GeometricCurveSet" } else { "Curve3D" };
            let axis = if self.is_ifc2x3() {
                self.add("IfcGeometricCurveSet", vec![("Elements", [line].into())])
            } else {
                line
            };
            representations.push(self.representation("Axis", (axis, kind)));
        }

        let shape = self.add("IfcProductDefinitionShape", vec![("Representations", representations.into())]);
        if self.one_in(4) {
            let aspect = vec![
                ("ShapeRepresentations", [self.representation("Body", item)].into()),
                ("Name", "Core".into()),
                ("ProductDefinitional", true.into()),
                ("PartOfProductDefinitionShape", shape.into()),
            ];
            self.add("IfcShapeAspect", aspect);
        }
        shape
    }

    fn property_set(&mut self, name: &str) -> Handle {
        let properties = ["Width", "Height", "Depth"].map(|name| {
            self.reused(name).unwrap_or_else(|| {
                let mut values = vec![
                    ("Name", name.into()),
                    (description(&self.model), format!("The clear {name}").into()),
                    ("NominalValue", OwnedValue::typed("IfcLengthMeasure", self.size())),
                ];
                if self.one_in(2) {
                    let unit = self.reused("IfcSIUnit").unwrap_or_else(|| self.length_unit("CENTI"));
                    values.push(("Unit", unit.into()));
                }
                let property = self.add("IfcPropertySingleValue", values);
                self.stock.push((name, property));
                property
            })
        });
        self.add("IfcPropertySet", vec![("Name", name.into()), ("HasProperties", properties.into())])
    }

    fn wall_type(&mut self) {
        let item = self.item();
        let values = vec![
            ("Name", format!("Type {}", self.seed).into()),
            ("PredefinedType", "STANDARD".into()),
            ("RepresentationMaps", [self.map(item)].into()),
            ("HasPropertySets", [self.property_set("Catalogue")].into()),
        ];
        self.add("IfcWallType", values);
    }

    /// Relates an object to `relating`, through the relationship that this has already if `may_join`.
    fn relate(
        &mut self,
        entity: &'static str,
        [from, to]: [&'static str; 2],
        relating: Handle,
        object: Handle,
        may_join: bool,
    ) {
        let known = self.model.by_type(entity).find(|each| each.follow(from).unwrap().handle() == relating);
        let known = known.map(|known| known.handle()).filter(|_| may_join);
        let relationship = known.unwrap_or_else(|| self.add(entity, vec![(from, relating.into())]));
        self.model.append(relationship, to, object).unwrap();
    }

    fn product(&mut self, entity: &'static str, name: &str, placement: Handle, shape: Handle) -> Placed {
        let values = vec![
            ("Name", name.into()),
            ("ObjectPlacement", placement.into()),
            ("Representation", shape.into()),
        ];
        Placed { product: self.add(entity, values), placement }
    }

    fn contain(&mut self, storey: Placed, element: Handle) {
        let attributes = ["RelatingStructure", "RelatedElements"];
        self.relate("IfcRelContainedInSpatialStructure", attributes, storey.product, element, true);
    }

    fn wall(&mut self, name: &str, storey: Placed) {
        let shared = self.reused("the placement of a wall").filter(|_| !self.is_ifc2x3());
        let placement = shared.unwrap_or_else(|| self.placement(Some(storey.placement)));
        self.stock.push(("the placement of a wall", placement));

        let is_typed = self.one_in(3);
        let shape = self.shape(is_typed);
        let wall = self.product("IfcWall", name, placement, shape);
        self.contain(storey, wall.product);
        if is_typed {
            let attributes = ["RelatingType", "RelatedObjects"];
            self.relate("IfcRelDefinesByType", attributes, self.first("IfcWallType"), wall.product, true);
        }

        for name in ["Sizes", "Survey"] {
            let set = self.reused(name).unwrap_or_else(|| self.property_set(name));
            self.stock.push((name, set));
            let may_join = self.is_ifc2x3() || self.one_in(2);
            let attributes = ["RelatingPropertyDefinition", "RelatedObjects"];
            self.relate("IfcRelDefinesByProperties", attributes, set, wall.product, may_join);
        }

        let material = self.reused("IfcMaterial");
        let material = material
            .unwrap_or_else(|| self.add("IfcMaterial", vec![("Name", format!("Brick of {name}").into())]));
        self.relate(
            "IfcRelAssociatesMaterial",
            ["RelatingMaterial", "RelatedObjects"],
            material,
            wall.product,
            true,
        );

        if self.one_in(2) {
            self.doorway(name, wall, storey);
        }
    }

    /// A product that is placed relative to another, or has that one's own placement.
    fn dependent(&mut self, entity: &'static str, name: &str, base: Placed) -> Placed {
        let is_shared = !self.is_ifc2x3() && self.one_in(4);
        let placement = if is_shared { base.placement } else { self.placement(Some(base.placement)) };
        let shape = self.shape(false);
        self.product(entity, name, placement, shape)
    }

    fn doorway(&mut self, name: &str, wall: Placed, storey: Placed) {
        let opening = self.dependent("IfcOpeningElement", &format!("Opening in {name}"), wall);
        let voids = vec![
            ("RelatingBuildingElement", wall.product.into()),
            ("RelatedOpeningElement", opening.product.into()),
        ];
        self.add("IfcRelVoidsElement", voids);

        let door = self.dependent("IfcDoor", &format!("Door in {name}"), opening).product;
        let fills =
            vec![("RelatingOpeningElement", opening.product.into()), ("RelatedBuildingElement", door.into())];
        self.add("IfcRelFillsElement", fills);
        self.contain(storey, door);
    }

    /// What nothing uses, though it uses what others do.
    fn leftovers(&mut self) {
        self.add("IfcMaterial", vec![("Name", "Unused".into())]);
        let ends = [self.first("IfcCartesianPoint"), self.point([1.0, 2.0, 3.0])];
        self.add("IfcPolyline", vec![("Points", ends.into())]);
    }
}
