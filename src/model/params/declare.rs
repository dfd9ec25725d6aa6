//! The macro that turns one line per parameter into a struct and its table.

/// A line reads `name ["alias"] as int = default, "unit", [min, max], "description";`.
/// The aliases and `as int` are optional. The default is a number, `@other` to follow an earlier
/// parameter, or `? "text"` when the code that uses it works it out.
macro_rules! parameters {
    (
        $(#[$doc:meta])*
        $set:ident, $given:ident {$(
            $group:literal {$(
                $name:ident $([$($alias:literal),+])? $(as $int:ident)?
                = $($value:literal)? $(@$leader:ident)? $(? $rule:literal)?,
                $unit:literal, [$min:literal, $max:literal], $description:literal;
            )+}
        )+}
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $set {
            $($(pub $name: f64,)+)+
            pub given: $given,
        }

        /// Which values were set, as opposed to left at their defaults.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $given {
            $($(pub $name: bool,)+)+
        }

        impl Default for $set {
            fn default() -> Self {
                let mut defaults = Self { $($($name: parameters!(@start $($value as f64)?),)+)+ given: $given::default() };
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

        impl Params for $set {
            const SPECS: &'static [Spec] = &[$($(Spec {
                c_names: &[concat!(stringify!($name), "\0") $($(, concat!($alias, "\0"))+)?],
                c_unit: concat!($unit, "\0"),
                c_description: concat!($description, "\0"),
                group: $group,
                default: $(DefaultValue::Value($value as f64))?
                    $(DefaultValue::SameAs(stringify!($leader)))?
                    $(DefaultValue::Derived($rule))?,
                integer: parameters!(@integer $($int)?),
                min: $min as f64,
                max: $max as f64,
            },)+)+];

            type Each<T> = [T; [$($(stringify!($name),)+)+].len()];

            fn value(&self, index: usize) -> f64 {
                [$($(self.$name,)+)+][index]
            }

            fn is_given(&self, index: usize) -> bool {
                [$($(self.given.$name,)+)+][index]
            }

            fn set_index(&mut self, index: usize, value: f64) {
                *[$($(&mut self.$name,)+)+][index] = value;
                *[$($(&mut self.given.$name,)+)+][index] = true;
                self.follow_leaders();
            }
        }
    };
    (@start) => { 0.0 };
    (@start $value:expr) => { $value };
    (@integer) => { false };
    (@integer int) => { true };
}
