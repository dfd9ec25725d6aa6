//! The declaration of a value that a simulator reports for a device, such as `@n1[gm]`.

/// Its texts end in a NUL, as a parameter's do.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub c_name: &'static str,
    pub c_unit: &'static str,
    pub c_description: &'static str,
}

macro_rules! output {
    ($name:expr, $unit:literal, $description:expr) => {
        $crate::model::branches::Output {
            c_name: concat!($name, "\0"),
            c_unit: concat!($unit, "\0"),
            c_description: concat!($description, "\0"),
        }
    };
}

pub(crate) use output;
