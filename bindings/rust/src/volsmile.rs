//! Safe wrappers. Each owns or borrows a handle that is valid for as long as the wrapper lives,
//! which is what makes the `unsafe` calls sound.

use crate::ffi;
use std::ffi::{CStr, CString};
use std::marker::PhantomData;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{fmt, ptr};

/// A status with the library's message.
#[derive(Debug)]
pub struct Error {
    pub status: String,
    pub message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.status, self.message)
    }
}

impl std::error::Error for Error {}

pub type Result<T> = std::result::Result<T, Error>;

/// Every call that can fail delivers its result through its last parameter.
fn call<T>(mut result: T, function: impl FnOnce(*mut T) -> i32) -> Result<T> {
    let text = |text| unsafe { CStr::from_ptr(text) }.to_string_lossy().into();
    match function(&mut result) {
        ffi::OK => Ok(result),
        status => Err(Error {
            message: text(unsafe { ffi::vs_last_error() }),
            status: text(unsafe { ffi::vs_status_name(status) }),
        }),
    }
}

pub struct Chain(*mut ffi::Chain);

impl Chain {
    pub fn read(path: &Path) -> Result<Self> {
        let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| Error {
            status: "invalid_input".into(),
            message: error.to_string(),
        })?;
        call(ptr::null_mut(), |out| unsafe {
            ffi::vs_chain_read(path.as_ptr(), ptr::null(), out)
        })
        .map(Self)
    }

    pub fn fit(&self) -> Result<Surface> {
        call(ptr::null_mut(), |out| unsafe {
            ffi::vs_surface_fit(self.0, ptr::null(), out)
        })
        .map(Surface)
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        unsafe { ffi::vs_chain_free(self.0) }
    }
}

pub struct Surface(*mut ffi::Surface);

// A fitted surface is immutable, so any number of threads may read it.
unsafe impl Send for Surface {}
unsafe impl Sync for Surface {}

impl Surface {
    pub fn smiles(&self) -> impl Iterator<Item = Smile<'_>> {
        let count = unsafe { ffi::vs_surface_smile_count(self.0) };
        (0..count).map(|i| Smile(unsafe { ffi::vs_surface_smile(self.0, i) }, PhantomData))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        unsafe { ffi::vs_surface_free(self.0) }
    }
}

/// Borrowed from its surface, which the compiler will not let it outlive.
pub struct Smile<'a>(*const ffi::Smile, PhantomData<&'a Surface>);

impl Smile<'_> {
    pub fn time(&self) -> f64 {
        unsafe { ffi::vs_smile_time(self.0) }
    }

    pub fn forward(&self) -> f64 {
        unsafe { ffi::vs_smile_forward(self.0) }
    }

    pub fn vol(&self, strike: f64) -> Result<f64> {
        call(0.0, |out| unsafe { ffi::vs_smile_vol(self.0, strike, out) })
    }

    pub fn risk_reversal(&self, delta: f64) -> Result<f64> {
        call(0.0, |out| unsafe {
            ffi::vs_smile_risk_reversal(self.0, delta, ffi::WING_CONVENTION_MARKET, out)
        })
    }

    pub fn density(&self) -> Result<Density> {
        call(ptr::null_mut(), |out| unsafe {
            ffi::vs_density_create(self.0, 0.0, out)
        })
        .map(Density)
    }
}

pub struct Density(*mut ffi::Density);

impl Density {
    pub fn quantile(&self, probability: f64) -> Result<f64> {
        call(0.0, |out| unsafe {
            ffi::vs_density_quantile(self.0, probability, out)
        })
    }
}

impl Drop for Density {
    fn drop(&mut self) {
        unsafe { ffi::vs_density_free(self.0) }
    }
}
