//! A loaded library's module, and what its descriptor declares.

use super::abi::*;
use std::collections::HashMap;
use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Instance,
    Model,
    Output,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub id: u32,
    /// The name, then the aliases, in lower case.
    pub names: Vec<String>,
    pub unit: String,
    pub description: String,
    pub kind: Kind,
    pub integer: bool,
}

impl Parameter {
    /// The name that a netlist uses.
    pub fn name(&self) -> &str {
        if self.names[0] == "$mfactor" { "m" } else { &self.names[0] }
    }
}

pub struct Module {
    pub name: String,
    pub base: &'static OsdiDescriptor03,
    /// The whole descriptor, from version 0.4 on.
    pub extended: Option<&'static OsdiDescriptor>,
    /// The terminals come first.
    pub nodes: Vec<String>,
    pub noise_sources: Vec<(String, OsdiNodePair)>,
    pub parameters: Vec<Parameter>,
    /// Places in `parameters`, by name or alias. A size map has thousands.
    places: HashMap<String, usize>,
}

// SAFETY: descriptors are constant.
unsafe impl Sync for Module {}
unsafe impl Send for Module {}

/// One of a descriptor's arrays.
pub fn table<T>(first: *const T, count: u32) -> &'static [T] {
    // SAFETY: libraries are never unloaded.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count as usize) } }
}

fn text(pointer: *const c_char) -> String {
    // SAFETY: OSDI's strings end in a NUL.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}

/// A device's handle is its list of messages.
unsafe extern "C" fn log(handle: *mut c_void, message: *mut c_char, _level: u32) {
    unsafe { (*handle.cast::<Vec<String>>()).push(text(message).trim_end().into()) }
}

impl Module {
    pub fn acmos() -> &'static Self {
        static MODULE: OnceLock<&Module> = OnceLock::new();
        MODULE.get_or_init(|| Self::load(super::super::plugin(), "acmos"))
    }

    pub fn acmos_ov() -> &'static Self {
        static MODULE: OnceLock<&Module> = OnceLock::new();
        MODULE.get_or_init(|| Self::load(super::super::plugin(), "acmos_ov"))
    }

    /// The module `name` of the library at `path`, which stays loaded.
    pub fn load(path: &Path, name: &str) -> &'static Self {
        // SAFETY: the symbols have the types that OSDI gives them.
        unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(path).unwrap()));
            let address = |symbol: &str| library.get::<*mut u8>(symbol.as_bytes()).ok().map(|found| *found);
            let number = |symbol: &str| address(symbol).map(|at| at.cast::<u32>().read() as usize);
            if let Some(logger) = address("osdi_log") {
                logger.cast::<OsdiLog>().write(Some(log));
            }
            let (first, size) = (address("OSDI_DESCRIPTORS").unwrap(), number("OSDI_DESCRIPTOR_SIZE"));
            let found = (0..number("OSDI_NUM_DESCRIPTORS").unwrap())
                .map(|index| first.add(index * size.unwrap_or(240)).cast::<OsdiDescriptor03>())
                .find(|&base| text((*base).name) == name)
                .unwrap_or_else(|| panic!("{} has no module {name}", path.display()));
            Box::leak(Box::new(Self::new(&*found, size.map(|_| &*found.cast()))))
        }
    }

    fn new(base: &'static OsdiDescriptor03, extended: Option<&'static OsdiDescriptor>) -> Self {
        let parameter = |(declared, id): (&OsdiParameter, u32)| Parameter {
            id,
            names: table(declared.names, declared.num_alias + 1)
                .iter()
                .map(|&name| text(name).to_lowercase())
                .collect(),
            unit: text(declared.units),
            description: text(declared.description),
            kind: match declared.flags & (PARA_INSTANCE | PARA_OPVAR) {
                PARA_INSTANCE => Kind::Instance,
                PARA_OPVAR => Kind::Output,
                _ => Kind::Model,
            },
            integer: declared.flags & 3 == PARA_INTEGER,
        };
        let parameters = table(base.param_opvar, base.num_params + base.num_opvars);
        let parameters: Vec<Parameter> = parameters.iter().zip(0..).map(parameter).collect();
        let mut places = HashMap::new();
        for (place, parameter) in parameters.iter().enumerate() {
            for name in parameter.names.iter().map(String::as_str).chain([parameter.name()]) {
                places.entry(name.into()).or_insert(place);
            }
        }
        let sources = table(base.noise_sources, base.num_noise_src);
        Self {
            name: text(base.name),
            base,
            extended,
            nodes: table(base.nodes, base.num_nodes).iter().map(|node| text(node.name)).collect(),
            noise_sources: sources.iter().map(|source| (text(source.name), source.nodes)).collect(),
            parameters,
            places,
        }
    }

    /// A parameter or an output, by name or alias.
    #[track_caller]
    pub fn parameter(&self, name: &str) -> &Parameter {
        let place = self.places.get(name).unwrap_or_else(|| panic!("{} has no parameter {name}", self.name));
        &self.parameters[*place]
    }

    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(move |parameter| parameter.kind == kind)
    }
}
