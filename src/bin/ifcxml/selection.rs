//! The flags that choose elements.

use clap::Args;
use ifcxml::elements::Selection;

#[derive(Args)]
pub struct SelectionArgs {
    /// Only this entity and its subtypes, such as IfcWall; may be repeated
    #[arg(long = "type", value_name = "ENTITY", value_delimiter = ',')]
    pub types: Vec<String>,
    /// Only this element and all below it: an id, a GlobalId, or the name of a spatial element; may be repeated
    #[arg(long, value_name = "ID")]
    pub within: Vec<String>,
}

impl SelectionArgs {
    pub fn selection(&self) -> Selection {
        let by_type = self.types.iter().fold(Selection::new(), Selection::entity);
        self.within.iter().fold(by_type, Selection::within)
    }
}
