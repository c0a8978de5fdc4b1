//! Turns the signals of a user, a terminal or a batch scheduler into an orderly stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::signal::*;
use signal_hook::flag;

use crate::Interrupt;

#[cfg(unix)]
const STOPS: [i32; 6] = [SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2];
#[cfg(not(unix))]
const STOPS: [i32; 2] = [SIGINT, SIGTERM];

#[derive(Default)]
pub(super) struct Signals {
    stop: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

impl Signals {
    /// Where a handler cannot be installed, the signal ends the process as it usually does.
    pub fn install() -> Self {
        let signals = Self::default();
        for signal in STOPS {
            #[cfg(unix)]
            if crate::storage::platform::is_ignored(signal) {
                continue;
            }
            // A second Ctrl-C does not wait for the checkpoint. The others are spared this, as
            // `timeout` and batch schedulers repeat them.
            if signal == SIGINT {
                let _ =
                    flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, signals.stop.clone());
            }
            let _ = flag::register_usize(signal, signals.received.clone(), signal as usize);
            let _ = flag::register(signal, signals.stop.clone());
        }
        // A limit on file size then fails the write, which gives a message.
        #[cfg(unix)]
        let _ = flag::register(SIGXFSZ, Arc::default());
        signals
    }

    pub fn interrupt(&self) -> Interrupt {
        self.stop.clone().into()
    }

    /// 128 plus the signal, if one arrived.
    pub fn exit_status(&self) -> Option<u8> {
        let signal = self.received.load(Ordering::Relaxed);
        (signal != 0).then_some(128 + signal as u8)
    }
}
