//! Values in each of the XSD's forms.

use super::{Writer, conformance, instances::Opening};
use crate::{
    List, Release, Typed, Value,
    model::{Tag, lexical},
    schema::{Aggregate, AggregateKind, Attribute, Entity, Type, XmlForm},
    xml::escaped_names,
};

const WRONG_TYPE: &str = "the value is not of its declared type";

/// Where an element that is named after its value's entity or type stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pos {
    /// It is the one value of an attribute, or an instance at the top level.
    Alone,
    /// It is in an aggregate, and does not say where.
    Unnumbered,
    /// It says its place in `pos`, after its row if the list has rows.
    Numbered { row: Option<usize>, index: usize },
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn text_attribute(&mut self, attribute: &Attribute, value: Value<'_>) {
        self.out.push(b' ');
        self.push(attribute.name());
        self.push("=\"");
        if let Value::List(list) = value {
            self.check_len(attribute, conformance::flat_len(list));
            self.words(list, attribute.ty().leaf());
        } else if let Some(priority) = self.whole_priority(attribute, value) {
            lexical::write_integer(&mut self.out, priority);
        } else {
            self.scalar(value, attribute.ty());
        }
        self.out.push(b'"');
    }

    /// A priority is a ratio in the 2013 edition and an integer afterwards. xbim reads it as an integer in both.
    #[inline]
    fn whole_priority(&self, attribute: &Attribute, value: Value<'_>) -> Option<u32> {
        let Value::Real(ratio) = value else { return None };
        if self.plan.model.release() != Release::Ifc4 || attribute.name() != "Priority" {
            return None;
        }
        let whole = ratio as u32;
        (f64::from(whole).to_bits() == ratio.to_bits()).then_some(whole)
    }

    #[inline]
    fn check_len(&mut self, attribute: &Attribute, len: usize) {
        let declared = || attribute.ty().as_aggregate().map(|aggregate| (aggregate.min, aggregate.max));
        let (min, max) =
            attribute.xml_items().map(|items| (items.min, items.max)).or_else(declared).unwrap_or((0, None));
        self.check_bounds(min, max, len);
    }

    #[inline]
    fn check_bounds(&mut self, min: usize, max: Option<usize>, len: usize) {
        if len < min || max.is_some_and(|max| len > max) {
            self.beyond_xsd("the list has too few or too many items for the XSD");
        }
    }

    /// Writes the items, with rows flattened, between spaces.
    fn words(&mut self, list: List<'_>, leaf: Type) {
        for (index, &cell) in list.packed().0.iter().enumerate() {
            if index > 0 {
                self.out.push(b' ');
            }
            match cell.tag() {
                Tag::Real => lexical::write_real(&mut self.out, cell.as_real()),
                Tag::Integer => lexical::write_integer(&mut self.out, cell.as_integer()),
                _ => match self.plan.model.value(cell) {
                    Value::List(row) => self.words(row, leaf),
                    item => self.scalar(item, leaf),
                },
            }
        }
    }

    #[inline]
    pub fn scalar(&mut self, value: Value<'_>, ty: Type) {
        match value {
            Value::Real(value) => lexical::write_real(&mut self.out, value),
            Value::Integer(value) => lexical::write_integer(&mut self.out, value),
            Value::Boolean(value) => self.push(if value { "true" } else { "false" }),
            Value::Unknown => self.push("unknown"),
            Value::Enum(word) => self.out.extend(word.bytes().map(|byte| byte.to_ascii_lowercase())),
            Value::Binary(bits) => self.push(&lexical::to_hex_binary(bits).0),
            Value::Text(text) => {
                if let Type::String(Some(width)) = ty.base()
                    && (width.fixed || text.len() > width.max && !self.plan.has_element_layout)
                    && !width.admits(text.chars().count())
                {
                    self.beyond_xsd("the text's length is outside what the XSD allows");
                }
                self.text(text);
            }
            other => {
                self.beyond_xsd(WRONG_TYPE);
                self.padded_text(&other.to_string());
            }
        }
    }

    /// Ends a start tag, and then the element `name` + `suffix`, with a simple value or nil.
    #[inline]
    fn text_content(&mut self, name: [&str; 2], value: Value<'_>, ty: Type) {
        match value {
            Value::Nil | Value::Ref(_) | Value::Dangling(_) => {
                if !matches!(value, Value::Nil) {
                    self.beyond_xsd(WRONG_TYPE);
                }
                return self.end_reference(value);
            }
            Value::Binary(bits) if let (_, extra_bits @ 1..) = lexical::to_hex_binary(bits) => {
                self.xml_attribute("extraBits", &extra_bits.to_string());
            }
            _ => {}
        }
        self.text_element(name, |writer| match value {
            Value::List(list) => writer.words(list, ty.leaf()),
            // In this layout xbim reads the bare word as false.
            Value::Unknown if writer.plan.has_element_layout => writer.push("<![CDATA[unknown]]>"),
            _ => writer.scalar(value, ty),
        });
    }

    /// Writes an attribute as a child element.
    #[inline]
    pub fn element(
        &mut self,
        attribute: &'static Attribute,
        form: XmlForm,
        is_nillable: bool,
        value: Value<'a>,
    ) {
        let (name, ty) = (attribute.name(), attribute.ty());
        match (form, ty.base(), value) {
            (XmlForm::Direct, Type::Entity(declared), Value::Ref(_) | Value::Dangling(_) | Value::Nil) => {
                self.direct(name, declared, value, false)
            }
            (XmlForm::Direct, Type::Aggregate(_), Value::List(list))
                if let Type::Entity(declared) = ty.leaf()
                    && !list.is_empty()
                    && list.iter().all(Value::is_reference) =>
            {
                if list.len() > 1 {
                    self.beyond_xsd("the XSD allows only one item here");
                }
                list.iter().for_each(|item| self.direct(name, declared, item, false));
            }
            (_, base, Value::Nil) if is_nillable || conformance::stand_in(base).is_none() => {
                if !is_nillable || form == XmlForm::Direct {
                    self.beyond_xsd("the XSD does not let this attribute be nil");
                }
                self.start_tag(name);
                self.end_reference(value);
            }
            (_, Type::Aggregate(outer), Value::List(list)) => self.container(attribute, outer, form, list),
            (XmlForm::Text, ..) if !matches!(value, Value::List(_) | Value::Typed(_)) => {
                self.start_tag(name);
                if let (Type::Named(named), Value::Binary(_), false) =
                    (ty, value, self.plan.has_element_layout)
                {
                    // xbim refuses the whole file unless a binary element names its type.
                    self.xml_attribute("xsi:type", named.name());
                }
                self.text_content([name, ""], value, ty);
            }

            _ => {
                if form == XmlForm::Direct {
                    self.beyond_xsd(WRONG_TYPE);
                }
                self.start_tag(name);
                self.children(name, |writer| writer.item(value, ty, Pos::Alone));
            }
        }
    }

    /// Writes an element that is itself an instance, a reference or nil.
    #[inline]
    pub fn direct(&mut self, name: &str, declared: &'static Entity, value: Value<'a>, is_inverse: bool) {
        let entity = self.entity_for(value, Type::Entity(declared));
        if self.is_defined_here(value, entity, Opening::Direct(name)) {
            return;
        }

        self.start_tag(name);
        // xbim skips an inverse's reference that names no type.
        if entity != declared || is_inverse {
            self.type_attribute(entity);
        }
        self.end_reference(value);
    }

    #[inline]
    pub fn type_attribute(&mut self, entity: &Entity) {
        self.push(" xsi:type=\"");
        self.push(entity.name());
        self.out.push(b'"');
    }

    /// In nested output, defines the target of a reference at its first use, unless `entity` only stands in.
    #[inline]
    fn is_defined_here(&mut self, value: Value<'a>, entity: &Entity, opening: Opening<'_>) -> bool {
        match value {
            Value::Ref(target) if self.nest.is_some() && target.entity() == Some(entity) => {
                self.define_here(target, opening)
            }
            _ => false,
        }
    }

    /// The entity to name on a reference. Readers go by the id, so where the target's own entity is not
    /// allowed, one that is allowed stands in.
    #[inline]
    fn entity_for(&mut self, value: Value<'_>, ty: Type) -> &'static Entity {
        let target = value.as_instance().and_then(|target| target.entity());
        let own = target.filter(|entity| conformance::admits_entity(ty, entity) && !entity.is_abstract());
        own.or_else(|| conformance::stand_in(ty)).unwrap_or_else(|| {
            self.beyond_xsd(WRONG_TYPE);
            target.unwrap_or(&self.plan.model.schema().entities()[0])
        })
    }

    fn container(&mut self, attribute: &'static Attribute, outer: &Aggregate, form: XmlForm, list: List<'a>) {
        let name = attribute.name();
        self.start_tag(name);
        if form == XmlForm::Direct {
            self.beyond_xsd("the XSD wants exactly one item here");
        }
        let Some(row) = outer.item.as_aggregate().filter(|_| !list.is_empty()) else {
            self.check_len(attribute, list.len());
            if let Some(kind) = attribute
                .xml_items()
                .and_then(|items| items.container_type)
                .filter(|_| self.plan.has_element_layout)
            {
                self.xml_attribute("ex:cType", kind);
            }
            return self.children(name, |writer| writer.items(list, outer.item, outer.kind));
        };
        let lengths = conformance::row_lengths(list).filter(|_| form != XmlForm::Rows);
        let Some(lengths) = lengths else {
            if form != XmlForm::Rows {
                self.beyond_xsd("a flat list cannot hold an empty row");
            }
            return self.children(name, |writer| list.iter().for_each(|item| writer.row(item, outer.item)));
        };
        self.check_len(attribute, lengths.iter().sum());
        let is_ragged = lengths.iter().any(|&len| len != lengths[0]);
        if !is_ragged {
            self.xml_attribute("ifc:arraySize", &format!("{} {}", lengths.len(), lengths[0]));
        }
        // xbim ignores `arraySize`, so each item also says where it belongs.
        self.children(name, |writer| {
            for (row_number, items) in list.iter().filter_map(Value::as_list).enumerate() {
                for (index, item) in items.iter().enumerate() {
                    writer.item(item, row.item, Pos::Numbered { row: Some(row_number), index });
                }
            }
        });
    }

    #[inline]
    fn items(&mut self, list: List<'a>, ty: Type, kind: AggregateKind) {
        let is_numbered = self.plan.has_element_layout && kind != AggregateKind::Set;
        for (index, item) in list.iter().enumerate() {
            let pos = if is_numbered { Pos::Numbered { row: None, index } } else { Pos::Unnumbered };
            self.item(item, ty, pos);
        }
    }

    fn row(&mut self, value: Value<'a>, ty: Type) {
        let name = format!("Seq-{}-wrapper", ty.leaf());
        self.start_tag(&name);
        match (value, ty.as_aggregate()) {
            (Value::List(_), Some(_)) => self.list_or_text([&name, ""], value, ty),
            (Value::List(list), None) => {
                self.beyond_xsd(WRONG_TYPE);
                self.children(&name, |writer| writer.items(list, ty, AggregateKind::Set));
            }
            _ => {
                self.beyond_xsd("the XSD does not let a row be nil");
                self.text_content([&name, ""], value, ty);
            }
        }
    }

    /// Ends an element whose type may be an aggregate: with text where that holds the items, else with children.
    fn list_or_text(&mut self, name: [&str; 2], value: Value<'a>, ty: Type) {
        let Value::List(list) = value else { return self.text_content(name, value, ty) };
        let Some(aggregate) = ty.as_aggregate() else {
            return self.children(&name.concat(), |writer| writer.row(value, ty));
        };
        let takes_text = !self.plan.has_element_layout && !matches!(aggregate.item, Type::Entity(_));
        let misfit = conformance::misfit_as_words(list, false).filter(|_| takes_text);
        misfit.into_iter().for_each(|cause| self.beyond_xsd(cause));
        self.check_bounds(aggregate.min, aggregate.max, list.len());
        if takes_text && misfit.is_none() {
            self.text_content(name, value, ty);
        } else {
            self.children(&name.concat(), |writer| writer.items(list, aggregate.item, aggregate.kind));
        }
    }

    /// Writes an element that is named after the value's entity or type.
    #[inline]
    pub fn item(&mut self, value: Value<'a>, ty: Type, pos: Pos) {
        let suffix = if self.plan.has_element_layout { "" } else { "-wrapper" };
        let is_simple = || !matches!(ty, Type::Entity(_)) && ty.select_members().is_none();
        match value {
            Value::Typed(typed) => self.typed(typed, ty, pos),
            Value::List(_) => self.row(value, ty),
            Value::Ref(_) | Value::Dangling(_) | Value::Nil if !is_simple() => {
                let entity = self.entity_for(value, ty);
                if self.is_defined_here(value, entity, Opening::Item(pos)) {
                    return;
                }
                self.item_tag([entity.xml_element().name(), ""], pos);
                self.end_reference(value);
            }
            _ => {
                let name = match ty {
                    Type::Named(named) if is_simple() => [named.name(), suffix],
                    _ => [self.simple_wrapper(ty), "-wrapper"],
                };
                self.simple_item(name, value, ty, pos);
            }
        }
    }

    fn simple_wrapper(&self, ty: Type) -> &'static str {
        let qualified = match ty {
            Type::Real | Type::Number => "ex:double",
            Type::Integer => "ex:long",
            Type::Boolean => "ex:boolean",
            Type::Logical => "ex:logical",
            Type::Binary(_) => "ex:hexBinary",
            _ => "ex:string",
        };
        if self.plan.has_element_layout { qualified } else { &qualified["ex:".len()..] }
    }

    fn typed(&mut self, typed: Typed<'a>, ty: Type, pos: Pos) {
        let suffix = if self.plan.wraps_typed_values { "-wrapper" } else { "" };
        let Some(named) = typed.named_type() else {
            self.beyond_xsd("the XSD lacks this value's type");
            let name = [&escaped_names::escape(typed.type_name()), "-wrapper"];
            return self.simple_item(name, typed.value(), Type::String(None), pos);
        };
        if !ty.any_alternative(&|alternative| alternative == Type::Named(named)) {
            self.beyond_xsd("the select does not offer this value's type");
        }

        let name = [named.name(), suffix];
        if let Value::List(_) = typed.value() {
            self.item_tag(name, pos);
            self.list_or_text(name, typed.value(), Type::Named(named));
        } else {
            self.simple_item(name, typed.value(), Type::Named(named), pos);
        }
    }

    #[inline]
    fn simple_item(&mut self, name: [&str; 2], value: Value<'_>, ty: Type, pos: Pos) {
        self.item_tag(name, pos);
        if self.plan.has_element_layout && pos != Pos::Alone && matches!(value, Value::Text("")) {
            // In an aggregate of this layout, xbim refuses the whole file for an empty-element tag.
            self.out.push(b'>');
            self.end_tag(&name.concat());
        } else {
            self.text_content(name, value, ty);
        }
    }

    #[inline]
    pub fn item_tag(&mut self, [name, suffix]: [&str; 2], pos: Pos) {
        self.start_tag(name);
        self.push(suffix);
        let Pos::Numbered { row, index } = pos else { return };
        self.push(" pos=\"");
        if let Some(row) = row {
            lexical::write_integer(&mut self.out, row);
            self.out.push(b' ');
        }
        lexical::write_integer(&mut self.out, index);
        self.out.push(b'"');
    }
}
