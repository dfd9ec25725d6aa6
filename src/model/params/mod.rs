//! Parameters: what a declaration holds, the declarations, and the sets of values that they define.

pub mod cells;
mod declare;
mod polarity;
mod prior;
mod set;
mod spec;
mod tables;
mod terms;

#[cfg(feature = "cli")]
pub use prior::{Needs, Prior, Stage};
#[cfg(test)]
pub use set::compact;
pub use set::{ParamError, Params};
#[cfg(any(test, feature = "cli"))]
pub use spec::Group;
#[cfg(test)]
pub use spec::text;
pub use spec::{DefaultValue, Spec, without_raw_prefix};
pub use tables::{BLOCKS, Card, Instance, InstanceParam, Local, OverlapCard, OverlapInstance, Param};
pub use terms::{ScalingLaw, SizeTerm, Term};
