//! Why a kit's device has no stand-in.

/// Each message names the device. All but [`Self::CannotFollow`] should end the command.
#[derive(Debug, thiserror::Error)]
pub enum WrapperError {
    #[error("{device} does not simulate: {reason}")]
    DoesNotSimulate { device: String, reason: String },
    /// `size` names the flag too.
    #[error("the kit has no model of {device} for {size}")]
    SizeOutsideKit { device: String, size: String },
    /// The device works, and is to be left to the foundry's model.
    #[error("{device} {reason}")]
    CannotFollow { device: String, reason: String },
}

impl WrapperError {
    pub(super) fn does_not_simulate(device: &str, error: &anyhow::Error) -> Self {
        Self::DoesNotSimulate { device: device.into(), reason: format!("{error:#}") }
    }

    pub(super) fn cannot_follow(device: &str, reason: impl Into<String>) -> Self {
        Self::CannotFollow { device: device.into(), reason: reason.into() }
    }
}
