//! The changes that no row of a table can state. A row names one after `by`.
//!
//! A routine reads the source and edits the target. One for an attribute gives `None` if it has not placed the value,
//! which is then kept as a property or reported as lost.

mod alignments;
mod curves;
mod georeference;
mod layers;
mod materials;
mod meshes;
mod objects;
mod priorities;
mod resources;
mod sets;
mod shapes;
mod structural;
mod sweeps;
mod tracing;

use super::Migrator;
use crate::{Handle, Instance, geometry::Vector};
use foldhash::{HashMap, HashSet};

pub(super) type Routine = for<'a> fn(&mut Migrator<'a>, Instance<'a>) -> Option<()>;

pub(super) fn named(name: &str) -> Option<Routine> {
    Some(match name {
        "alignment-layout" => alignments::layout,
        "axis-shape" => alignments::axis_shape,

        "bezier-knots" => curves::bezier_knots,
        "poly-curve" => curves::poly_curve,
        "rail-outline" => curves::rail_outline,

        "height-factor" => georeference::height_factor,
        "map-conversion" => georeference::map_conversion,
        "plan-factor" => georeference::plan_factor,
        "rigid-operation" => georeference::rigid_operation,

        "curve-style" => layers::curve_style,
        "layer-items" => layers::layer_items,

        "one-material" => materials::one_material,

        "normal-index" => meshes::normal_index,
        "point-index" => meshes::point_index,
        "triangle-colours" => meshes::triangle_colours,
        "triangles" => meshes::triangles,

        "adhering" => objects::adhering,
        "applied-value" => objects::applied_value,
        "bounding-element" => objects::bounding_element,
        "lag-time" => objects::lag_time,
        "owned-project" => objects::owned_project,
        "port-host" => objects::port_host,
        "uncontained" => objects::uncontained,
        "user-defined-type" => objects::user_defined_type,

        "priority" => priorities::priority,
        "related-priorities" => priorities::related_priorities,
        "relating-priorities" => priorities::relating_priorities,

        "count" => resources::count,
        "date-property" => resources::date_property,
        "dated-change" => resources::dated_change,
        "font-family" => resources::font_family,
        "item-source" => resources::item_source,
        "notation" => resources::notation,
        "series-reference" => resources::series_reference,

        "one-object-each" => sets::one_object_each,
        "one-set-each-name" => sets::one_set_each_name,
        "overrides" => sets::overrides,
        "sets-of-types" => sets::sets_of_types,
        "unique-quantities" => sets::unique_quantities,

        "grid-parent" => shapes::grid_parent,
        "plain-boundary" => shapes::plain_boundary,
        "plain-directrix" => shapes::plain_directrix,
        "plane-north" => shapes::plane_north,
        "representation-labels" => shapes::representation_labels,

        "material-profile" => structural::material_profile,
        "member-axis" => structural::member_axis,
        "named-profile" => structural::named_profile,
        "profile-orientation" => structural::profile_orientation,
        "rigid-supports" => structural::rigid_supports,

        "sectioned-mesh" => sweeps::sectioned_mesh,
        "untwisted" => sweeps::untwisted,

        "curve-parameters" => tracing::curve_parameters,
        "distances" => tracing::distances,
        "linear-placement" => tracing::linear_placement,
        "sweep-end" => tracing::sweep_end,
        "sweep-start" => tracing::sweep_start,
        "traced" => tracing::traced,
        _ => return None,
    })
}

/// What routines remember from one instance to the next.
#[derive(Default)]
pub(super) struct Memory {
    /// The context for shapes that have none, once it has been looked up.
    main_context: Option<Option<Handle>>,
    /// Whether the georeference has been looked for in property sets.
    has_read_map_sets: bool,
    tracing: tracing::Memory,
    /// By the shape of a structural member, the direction of its edge.
    edge_directions: HashMap<Handle, Option<Vector>>,
    /// By space, the element that stands in where a boundary names none.
    virtual_elements: HashMap<Handle, Handle>,
    /// By polygonal face set, how many triangles each face was cut into.
    triangle_counts: HashMap<Handle, Vec<usize>>,
    /// By item, the layer that it has been put on.
    layers: HashMap<Handle, Handle>,
    /// By the materials of an element, what becomes of them.
    joined_materials: HashMap<Vec<Handle>, Option<materials::Joined>>,
    /// By property sets of one name, the one that takes their place.
    merged_sets: HashMap<Vec<Handle>, Option<sets::MergedSet>>,
    /// The indexed curves that a user has needed in another form.
    written_out: HashSet<Handle>,
    /// The history for projects that have none.
    unknown_history: Option<Handle>,
    /// The property sets that have an object.
    defining_sets: HashSet<Handle>,
    /// The objects that have been offered a profile.
    profiled: HashSet<Handle>,
}
