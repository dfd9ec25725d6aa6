//! The macro that turns one declaration per parameter into a struct and its table.

/// A declaration reads
///
/// ```text
/// name ["alias"] as int = default, "unit", [min, max], "description",
///     scales Factor, [l, halo, t ~ prior], fit prior;
/// ```
///
/// The aliases, `as int`, `scales` and `fit` are optional. The default is a number, `@other` to follow an
/// earlier parameter, or `? "text"` when the code that uses it works it out. `scales` gives a `ScalingLaw` and the
/// suffixes of the parameter's terms, each of which becomes a parameter `name_suffix`; the channel sees only
/// parameters with `scales`, so the list may be empty. A term without a prior of its own takes its spread
/// from the parameter's, or from that of the `t` term.
macro_rules! parameters {
    (
        $(#[$doc:meta])*
        $set:ident, $given:ident, $id:ident $(, $local:ident, $blocks:ident)? {$(
            $group:ident {$(
                $name:ident $([$($alias:literal),+])? $(as $int:ident)?
                = $($value:literal)? $(@$leader:ident)? $(? $rule:literal)?,
                $unit:literal, [$min:literal, $max:literal], $description:literal
                $(, scales $law:expr, [$($suffix:ident $(~ $term_prior:expr)?),*])?
                $(, fit $prior:expr)?;
            )+}
        )+}
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $set {
            $($(pub $name: f64,)+)+
            /// In the order of `SPECS`.
            pub terms: [f64; $set::SPECS.len() - $id::COUNT],
            pub given: $given,
        }

        /// Which values were set, as opposed to left at their defaults.
        #[derive(Clone, Debug, PartialEq)]
        pub struct $given {
            $($(pub $name: bool,)+)+
            terms: [bool; $set::SPECS.len() - $id::COUNT],
        }

        /// A declared parameter, spelt as on a card.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $id {
            $($($name,)+)+
        }

        impl $id {
            const ALL: &[Self] = &[$($(Self::$name,)+)+];
            pub const COUNT: usize = Self::ALL.len();
        }

        impl From<$id> for usize {
            fn from(id: $id) -> Self {
                id as Self
            }
        }

        impl Default for $set {
            fn default() -> Self {
                let mut defaults = Self {
                    $($($name: parameters!(@start $($value as f64)?),)+)+
                    terms: [0.0; _],
                    given: $given { $($($name: false,)+)+ terms: [false; _] },
                };
                defaults.follow_leaders();
                defaults
            }
        }

        impl $set {
            fn follow_leaders(&mut self) {
                $($($(if !self.given.$name {
                    self.$name = self.$leader;
                })?)+)+
            }
        }

        impl $set {
            /// The parameters of the table, then their size and temperature terms.
            pub const DECLARED: &'static [Spec] = &[
                $($(Spec {
                    c_names: &[concat!(stringify!($name), "\0") $($(, concat!($alias, "\0"))+)?],
                    c_unit: concat!($unit, "\0"),
                    c_description: concat!($description, "\0"),
                    group: Group::$group,
                    default: $(DefaultValue::Value($value as f64))?
                        $(DefaultValue::SameAs(stringify!($leader)))?
                        $(DefaultValue::Derived($rule))?,
                    integer: parameters!(@integer $($int)?),
                    min: $min as f64,
                    max: $max as f64,
                    law: parameters!(@option $($law)?),
                    term: None,
                    prior: parameters!(@option $($prior)?),
                },)+)+
                $($($($(Spec::of_term(
                    &[concat!(stringify!($name), "_", stringify!($suffix), "\0")],
                    ($id::$name as usize, $law),
                    [concat!($unit, "\0"), concat!($unit, "/K\0")],
                    term!($name $suffix),
                    parameters!(@option $($term_prior)?),
                ),)*)?)+)+
            ];
        }

        impl Params for $set {
            const SPECS: &'static [Spec] = parameters!(@specs $set $($blocks)?);

            type Id = $id;
            type Each<T> = [T; $set::SPECS.len()];

            fn value(&self, index: usize) -> f64 {
                match $id::ALL.get(index) {
                    $($(Some($id::$name) => self.$name,)+)+
                    None => self.terms[index - $id::COUNT],
                }
            }

            fn is_given(&self, index: usize) -> bool {
                match $id::ALL.get(index) {
                    $($(Some($id::$name) => self.given.$name,)+)+
                    None => self.given.terms[index - $id::COUNT],
                }
            }

            fn set_index(&mut self, index: usize, value: f64) {
                let (slot, given) = match $id::ALL.get(index) {
                    $($(Some($id::$name) => (&mut self.$name, &mut self.given.$name),)+)+
                    None => (&mut self.terms[index - $id::COUNT], &mut self.given.terms[index - $id::COUNT]),
                };
                (*slot, *given) = (value, true);
                if index < $id::COUNT {
                    self.follow_leaders();
                }
            }
        }

        parameters!(@local $id [$($local)?] $($($($name $law;)?)+)+);
    };
    (@specs $set:ident) => { $set::DECLARED };
    (@specs $set:ident $blocks:ident) => {{
        use super::cells::{Spelling, appended, count, names, spellings};
        // The compiler would go through the whole of a constant for each pointer into it.
        static SPELLINGS: [Spelling; count($blocks)] = spellings($set::DECLARED, $blocks);
        static NAMES: [&str; count($blocks)] = names(&SPELLINGS);
        static ALL: [Spec; $set::DECLARED.len() + count($blocks)] = appended($set::DECLARED, $blocks, &NAMES);
        &ALL
    }};
    (@local $id:ident [] $($name:ident $law:expr;)*) => {};
    (@local $id:ident [$local:ident] $($name:ident $law:expr;)+) => {
        /// The parameters that scale, as they hold for one device, with the signs of an NMOS.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $local {
            /// Effective width of all fingers.
            pub w: f64,
            /// Effective length.
            pub l: f64,
            /// Oxide capacitance per area.
            pub cox: f64,
            pub phit: f64,
            pub vbmax: f64,
            $(pub $name: f64,)+
        }

        impl $local {
            pub const COUNT: usize = size_of::<Self>() / size_of::<f64>();

            /// From the first five values, and a function that gives each of the others.
            pub fn from_laws(
                [w, l, cox, phit, vbmax]: [f64; 5],
                scaled: impl Fn($id, super::terms::ScalingLaw) -> f64,
            ) -> Self {
                Self { w, l, cox, phit, vbmax, $($name: scaled($id::$name, $law),)+ }
            }

            pub fn fields(&mut self) -> [&mut f64; Self::COUNT] {
                [&mut self.w, &mut self.l, &mut self.cox, &mut self.phit, &mut self.vbmax, $(&mut self.$name,)+]
            }
        }
    };
    (@start) => { 0.0 };
    (@start $value:expr) => { $value };
    (@integer) => { false };
    (@integer int) => { true };
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
}

/// What a suffix means: how the term follows the size, whether it follows temperature, and its descriptions.
#[rustfmt::skip]
macro_rules! term {
    ($name:ident l)     => { term!(size $name Length "1/L") };
    ($name:ident halo)  => { term!(size $name Halo "1/L^haloexp (pocket implants)") };
    ($name:ident sce)   => { term!(size $name ShortChannel "1/L^sceexp (short channel)") };
    ($name:ident w)     => { term!(size $name Width "1/W") };
    ($name:ident edge)  => { term!(size $name Edge "1/W^edgeexp (isolation stress)") };
    ($name:ident lw)    => { term!(size $name Area "1/(L*W)") };
    ($name:ident small) => { term!(size $name Small "halo times edge") };
    ($name:ident tl)    => { term!(both $name Length "1/L") };
    ($name:ident thalo) => { term!(both $name Halo "1/L^haloexp") };
    ($name:ident tw)    => { term!(both $name Width "1/W") };
    ($name:ident t) => {(None, true, [
        concat!("Rise of ", stringify!($name), " with temperature\0"),
        concat!("Temperature exponent of ", stringify!($name), "\0"),
    ])};
    (size $name:ident $size:ident $text:literal) => {(Some(SizeTerm::$size), false, [
        concat!("Change of ", stringify!($name), " as ", $text, "\0"),
        concat!("Relative change of ", stringify!($name), " as ", $text, "\0"),
    ])};
    (both $name:ident $size:ident $text:literal) => {
        (Some(SizeTerm::$size), true, [concat!("Change of ", stringify!($name), "_t as ", $text, "\0"); 2])
    };
}

pub(super) use {parameters, term};
