//! Without MPI there is never a link.

use std::sync::Arc;

use crate::error::Result;

pub enum Link {}

impl Link {
    pub fn open() -> Result<Option<Self>> {
        Ok(None)
    }

    pub fn place(&self) -> (usize, usize) {
        match *self {}
    }

    pub fn share(&self, _: &[u8]) -> Vec<u8> {
        match *self {}
    }

    pub fn send(&mut self, _: usize, _: &Arc<[u8]>) {
        match *self {}
    }

    pub fn is_transferring(&self) -> bool {
        match *self {}
    }

    pub fn poll(&mut self) -> Option<(usize, Vec<u8>)> {
        match *self {}
    }

    pub fn have_all_arrived(&mut self) -> bool {
        match *self {}
    }

    pub fn abort(&self, _: u8) {
        match *self {}
    }
}
