//! Compiles the C runtime, where probes are enabled and can work.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "enabled")]
    compile_runtime();
}

#[cfg(feature = "enabled")]
fn compile_runtime() {
    use std::{env, path::Path};

    let target = |part: &str| env::var(format!("CARGO_CFG_TARGET_{part}")).unwrap_or_default();
    let is_supported = target("OS") == "linux"
        && ["x86_64", "aarch64"].contains(&target("ARCH").as_str())
        && target("POINTER_WIDTH") == "64"
        && target("ENDIAN") == "little";
    if !is_supported {
        return;
    }
    // The symlinks in runtime/ are for `cargo package`, which copies their targets. Some ways of installing lose
    // symlinks, and then the parent folder is used.
    let runtime = Path::new(if Path::new("runtime/src").is_dir() { "runtime" } else { ".." });
    for part in ["tailgate.c", "include", "src"] {
        println!("cargo::rerun-if-changed={}", runtime.join(part).display());
    }
    println!("cargo::rerun-if-changed=src/module.c");
    cc::Build::new()
        .files([runtime.join("tailgate.c"), "src/module.c".into()])
        .include(runtime.join("include"))
        .std("gnu11")
        .opt_level(2)
        .compile("tailgate_rust");
    println!("cargo::rustc-cfg=probes");
    println!("cargo::rerun-if-env-changed=TAILGATE_CFLAGS");
    let may_patch = !cfg!(feature = "no-patch")
        && !env::var("TAILGATE_CFLAGS").is_ok_and(|flags| flags.contains("-DTAILGATE_NO_PATCH"));
    // Patching needs inline assembly that jumps to a Rust label, which Rust allows from version 1.87 on.
    if may_patch && minor_version_of_rust().is_some_and(|minor| minor >= 87) {
        println!("cargo::rustc-cfg=patched");
    }
    // This sets DEP_TAILGATE_INCLUDE, with which C code in a dependent crate can find the header.
    let root = env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    println!("cargo::metadata=include={}", Path::new(&root).join(runtime).join("include").display());
}

#[cfg(feature = "enabled")]
fn minor_version_of_rust() -> Option<u32> {
    let output = std::process::Command::new(std::env::var_os("RUSTC")?).arg("--version").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}
