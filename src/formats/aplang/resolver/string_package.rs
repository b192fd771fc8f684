//! What `String.name` means in a source where `String` is a package as well as the built-in class.
//!
//! It is the built-in method if there is one, unless the file itself defines that top-level method.

use super::{PathId, Resolver, STRING_PATH, Segment, Selector, SelectorKey};
use crate::formats::aplang::host::HOST_FUNCTIONS;
use crate::formats::aplang::module::RefId;
use crate::index::Index;

impl<'m> Resolver<'m> {
    /// Whether the text of a reference, written with its parameters, means a method of `String`.
    pub(in crate::formats::aplang) fn reads_as_string_method(&self, id: RefId) -> bool {
        let module = self.module;
        let reference = &module.references[id.index()];
        let (Some(selector), Some(parent)) = (self.reference_selector(id), reference.parent) else {
            return false;
        };
        if self.reference_paths[parent.index()] != Some(STRING_PATH) {
            return false;
        }

        let in_class = self.renamed(selector, Segment::Inner(None, &reference.name));
        let is_built_in = in_class.is_some_and(|selector| self.host.contains_key(&selector));

        let in_package = self.renamed(
            selector,
            Segment::Dotted(Some(STRING_PATH), &reference.name),
        );
        let own = in_package.and_then(|selector| self.hierarchy.defined(None, selector));
        is_built_in && own.is_none()
    }

    /// The same for a method in the package `String` that is written without its parameters.
    pub(in crate::formats::aplang) fn reads_as_any_string_method(&mut self, id: RefId) -> bool {
        let name = &self.module.references[id.index()].name;
        let is_built_in = HOST_FUNCTIONS
            .iter()
            .any(|function| function.is_virtual() && function.name.as_bytes() == &name[..]);
        is_built_in && self.overloads(id).is_empty()
    }

    /// Returns the selector with another name and the same parameters, if anything has it.
    fn renamed(&self, selector: Selector, name: Segment<'m>) -> Option<Selector> {
        let key = SelectorKey {
            name: PathId(self.paths.get_index_of(&name)? as u32),
            parameters: self.selectors[selector.index()].parameters.clone(),
        };
        Some(Selector(self.selectors.get_index_of(&key)? as u32))
    }
}
