//! Where a draft's text defines each instance, refers to it, and holds it under an inverse.

use super::{
    draft::{Draft, defining},
    tree::{Node, Tree},
};
use crate::{Handle, Instance, Model, codec::parallel, schema::Inverse, xml::looks_like_entity};

/// How many elements a thread looks at in one job.
const NODES_PER_JOB: usize = 8 * 1024;

/// What an element is to the instance that it stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Definition,
    Reference,
}

/// A relationship that stands under an inverse, and so has the inverse's owner in one of its attributes.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub source: Handle,
    pub owner: Handle,
    pub inverse: &'static Inverse,
    /// The relationship's definition, or a reference to it.
    pub node: Node,
    /// The inverse's element, where that is another.
    pub holder: Option<Node>,
}

/// All handles here are old ones.
pub(super) struct Sites {
    /// More than one only in a document that has ifcXML embedded. Nothing outside them is the model's, though it
    /// may look like a reference.
    roots: Vec<Node>,
    /// By handle.
    definitions: Vec<Option<Node>>,
    /// By node.
    subjects: Vec<Option<(Role, Handle)>>,
    /// Sorted.
    references: Vec<(Handle, Node)>,
    /// Sorted by source.
    links: Vec<Link>,
}

impl Sites {
    pub fn new(
        tree: &Tree<'_>,
        starts: Vec<(usize, Node)>,
        draft: &Draft<'_>,
        threads: usize,
    ) -> Option<Self> {
        let model = &*draft.model;
        let definitions = defining(&draft.text, starts, model);
        let mut subjects = vec![None; tree.len()];
        for (index, node) in definitions.iter().enumerate() {
            if let Some(node) = node {
                subjects[node.index()] = Some((Role::Definition, Handle::from_index(index)));
            }
        }

        let roots = roots_of(tree, &subjects);
        let mut nodes = Vec::with_capacity(tree.len());
        for &root in &roots {
            nodes.extend(tree.subtree(root));
        }

        let mut references = Vec::new();
        let find_references = |nodes: &[Node]| {
            let mut found = Vec::new();
            for &node in nodes {
                if subjects[node.index()].is_none()
                    && let Some(target) = target_of(tree, node, model)
                {
                    found.push((target.handle(), node));
                }
            }
            found
        };
        parallel::ordered(threads, nodes.chunks(NODES_PER_JOB), find_references, |found| {
            references.extend(found);
            Ok(())
        })
        .ok()?;
        for &(target, node) in &references {
            subjects[node.index()] = Some((Role::Reference, target));
        }
        references.sort_unstable();

        let mut sites = Self { roots, definitions, subjects, references, links: Vec::new() };
        let mut links = Vec::new();
        let find_links = |parents: &[Node]| sites.links_under(parents, tree, model);
        parallel::ordered(threads, nodes.chunks(NODES_PER_JOB), find_links, |found| {
            links.extend(found);
            Ok(())
        })
        .ok()?;
        links.sort_by_key(|link| link.source);
        sites.links = links;
        Some(sites).filter(|sites| !sites.roots.is_empty())
    }

    fn links_under(&self, parents: &[Node], tree: &Tree<'_>, model: &Model) -> Vec<Link> {
        let mut links = Vec::new();
        for &parent in parents {
            let Some(owner) = self.subject(parent).map(|(_, owner)| model.at(owner)) else { continue };
            let Some(entity) = owner.entity() else { continue };

            for child in
                tree.children(parent).filter(|&child| entity.attribute(tree.local_name(child)).is_none())
            {
                let named = entity.inverse(tree.local_name(child));
                let holder = Some(child).filter(|&child| self.subject(child).is_none());
                let items =
                    holder.into_iter().filter(|_| named.is_some()).flat_map(|holder| tree.children(holder));

                for node in items.chain([child]) {
                    let Some(source) = self.subject(node).map(|(_, source)| model.at(source)) else {
                        continue;
                    };
                    let inverse = named.or_else(|| unnamed_inverse(owner, source));
                    if let Some(inverse) = inverse.filter(|inverse| source.is(inverse.source())) {
                        links.push(Link {
                            source: source.handle(),
                            owner: owner.handle(),
                            inverse,
                            node,
                            holder,
                        });
                    }
                }
            }
        }
        links
    }

    /// The root that takes what is added.
    pub fn root(&self) -> Node {
        self.roots[0]
    }

    pub fn definition(&self, old: Instance<'_>) -> Option<Node> {
        self.definitions[old.handle().index()]
    }

    /// Whether an edit has added the element.
    pub fn is_added(&self, node: Node) -> bool {
        node.index() >= self.subjects.len()
    }

    /// Nothing for an element that an edit has added.
    pub fn subject(&self, node: Node) -> Option<(Role, Handle)> {
        *self.subjects.get(node.index())?
    }

    /// For a reference that an edit has turned to another instance.
    pub fn forget(&mut self, node: Node) {
        self.subjects[node.index()] = None;
    }

    pub fn references(&self, old: Instance<'_>) -> Vec<Node> {
        let found = run_of(&self.references, old.handle(), |(target, _)| *target);
        found.iter().map(|(_, node)| *node).filter(|&node| self.subject(node).is_some()).collect()
    }

    pub fn links(&self, source: Instance<'_>) -> Vec<Link> {
        run_of(&self.links, source.handle(), |link| link.source).to_vec()
    }
}

fn roots_of(tree: &Tree<'_>, subjects: &[Option<(Role, Handle)>]) -> Vec<Node> {
    let mut roots = Vec::new();
    let mut next = Some(Node::DOCUMENT);
    while let Some(node) = next {
        let is_instance = subjects[node.index()].is_some() || looks_like_entity(tree.local_name(node));
        let is_root = is_instance || tree.is_container(node) || tree.is_document(node);
        roots.extend(is_root.then_some(node));
        next = tree.step(node, Node::DOCUMENT, !is_root);
    }
    roots
}

fn run_of<T>(sorted: &[T], handle: Handle, handle_of: impl Fn(&T) -> Handle) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| handle_of(item) < handle)..];
    &rest[..rest.partition_point(|item| handle_of(item) == handle)]
}

fn target_of<'m>(tree: &Tree<'_>, node: Node, model: &'m Model) -> Option<Instance<'m>> {
    let link = tree.link_marker(node)?.value();
    let id = link.trim_ascii();
    let target = model.by_id(id).or_else(|| model.by_id(id.strip_prefix('#')?));
    target.filter(|target| !target.has_made_up_id())
}

/// The inverse that the reader chose for a relationship which stands in its owner without one.
fn unnamed_inverse(owner: Instance<'_>, source: Instance<'_>) -> Option<&'static Inverse> {
    let inverses = owner.entity()?.inverses().iter().filter(|inverse| source.is(inverse.source()));
    let mut fitting = inverses
        .filter(|inverse| source.follow_all(inverse.source_attribute().name()).any(|target| target == owner));
    fitting.next().filter(|_| owner.extra().get(source.type_name()).is_none())
}
