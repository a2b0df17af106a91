//! Tells whether a recording is in progress. Every macro checks this first, so the check is all that an idle probe
//! costs.

/// Returns whether a recording is in progress. The check is a NOP, which the runtime changes into a jump, as it does
/// for the C header's probes. The NOP's site is a note with no name, which is on in every recording and appears in no
/// list of probes. The empty relocation keeps the site under `--gc-sections`.
#[cfg(patched)]
#[inline(always)]
#[allow(clippy::incompatible_msrv)]
pub fn is_recording() -> bool {
    static NO_NAME: u8 = 0;
    #[cold]
    #[inline(always)]
    fn yes() -> bool {
        true
    }
    #[cfg(target_arch = "x86_64")]
    macro_rules! nop {
        () => {
            "2: .reloc ., R_X86_64_NONE, 3f\n .byte 0x0f, 0x1f, 0x84, 0xe9\n .long {on} - (2b + 8)"
        };
    }
    #[cfg(target_arch = "aarch64")]
    macro_rules! nop {
        () => {
            "2: .reloc ., R_AARCH64_NONE, 3f\n nop"
        };
    }
    // SAFETY: the instruction either does nothing or jumps to the label, and the data is that of a whole site.
    unsafe {
        core::arch::asm!(
            nop!(),
            ".pushsection tailgate_sites,\"aw\",%progbits",
            ".balign 64",
            "3: .zero 40",
            ".long 2b - .\n .long {on} - .\n .long {name} - .\n .long {name} - .\n .long 0",
            ".byte 14, 0, 0, 0",
            ".popsection",
            name = sym NO_NAME,
            on = label { return yes() },
            options(nomem, nostack, preserves_flags),
        );
    }
    false
}

/// Returns whether a recording is in progress, in a build whose code is not patched. It reads the `is_on` flag of a
/// note with no name, which is on in every recording.
#[cfg(not(patched))]
#[inline(always)]
pub fn is_recording() -> bool {
    crate::__static_sites!("", "", 0, [14, 0]).is_on()
}
