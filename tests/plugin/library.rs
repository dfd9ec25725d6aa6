//! The built library: what it links, its memory, its two code paths, and the names that it has released.

use crate::close::assert_all_close;
use crate::common::cards::{Declared, declared};
use crate::common::host::{Kind, Module, Parameter};
use crate::common::size_map::family;
use crate::common::{Outcome, plugin, plugin_0_3, repo};
use crate::devices::population;
use std::process::Command;
use std::{env, fs};

#[test]
fn it_links_only_libc_and_libm_and_exports_only_osdi() {
    for (library, has_size) in [(plugin(), true), (plugin_0_3(), false)] {
        let headers = Outcome::of(Command::new("objdump").arg("-p").arg(library)).success();
        let needed: Vec<&str> =
            headers.lines().filter_map(|line| line.trim().strip_prefix("NEEDED")).collect();
        // The dynamic loader is a part of libc.
        let allowed =
            |name: &&str| ["libc.so", "libm.so", "ld-linux"].iter().any(|ok| name.trim().starts_with(ok));
        assert!(!needed.is_empty() && needed.iter().all(allowed), "{needed:?}");

        let symbols = Outcome::of(Command::new("nm").args(["-D", "--defined-only"]).arg(library)).success();
        assert!(symbols.lines().all(|line| line.to_lowercase().contains(" osdi_")), "{symbols}");
        assert_eq!(symbols.contains("OSDI_DESCRIPTOR_SIZE"), has_size);
    }
}

#[test]
fn an_instance_takes_at_most_3664_bytes() {
    for module in [Module::acmos(), Module::acmos_ov()] {
        let size = module.base.instance_size;
        assert!(size <= 3664 && size % 16 == 0, "{} takes {size} bytes", module.name);
    }
}

#[test]
fn a_c_host_drives_both_flavours_without_a_memory_error_or_a_leak() {
    let dir = tempfile::tempdir().unwrap();
    let (host, target) = (dir.path().join("host"), format!("{}-unknown-linux-gnu", env::consts::ARCH));
    let mut build = cc::Build::new();
    build.target(&target).host(&target).opt_level(0).cargo_metadata(false).include(repo("include"));
    let mut compiler = build.warnings_into_errors(true).get_compiler().to_command();
    Outcome::of(compiler.arg(repo("tests/plugin/host.c")).arg("-o").arg(&host).args(["-ldl", "-lm"]))
        .success();
    for (library, version) in [(plugin(), "0.4"), (plugin_0_3(), "0.3")] {
        let checks =
            ["-q", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"];
        let watched = |variables: &[(&str, &str)]| {
            Outcome::of(
                Command::new("valgrind").envs(variables.iter().copied()).args(checks).arg(&host).arg(library),
            )
        };
        for outcome in
            [watched(&[]), watched(&[("ACMOS_NO_AVX2", "1")]), Outcome::of(Command::new(&host).arg(library))]
        {
            assert_eq!(outcome.success(), format!("OSDI {version}: acmos acmos_ov\n"));
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn avx_instructions_stand_only_in_the_code_that_is_chosen_at_run_time() {
    let listing =
        Outcome::of(Command::new("objdump").args(["-dC", "--no-show-raw-insn"]).arg(plugin())).success();
    let with_avx = listing.split("\n\n").filter(|function| function.contains(":\tv"));
    let names: Vec<String> =
        with_avx.map(|function| function.lines().next().unwrap().to_lowercase()).collect();
    assert!(
        !names.is_empty() && names.iter().all(|name| name.contains("avx2") || name.contains("fma")),
        "{names:#?}"
    );
}

/// The plugin reads `ACMOS_NO_AVX2`, so the portable half runs in a second process.
#[cfg(target_arch = "x86_64")]
#[test]
fn the_avx2_path_agrees_with_the_portable_one() {
    const RESULTS: &str = "ACMOS_TEST_RESULTS";
    let (cases, mut lists) = (population(1, 500), Vec::new());
    for (case, bias) in &cases {
        let mut device = case.device();
        let point = device.evaluate(&device.spread(bias));
        lists.extend(
            [point.currents, point.charges]
                .into_iter()
                .chain(point.conductances)
                .chain(point.capacitances)
                .map(|list| (list, case)),
        );
    }
    let bytes: Vec<u8> =
        lists.iter().flat_map(|(list, _)| list).flat_map(|value| value.to_le_bytes()).collect();
    if let Some(path) = env::var_os(RESULTS) {
        return fs::write(path, bytes).unwrap();
    }
    let (file, mut again) =
        (tempfile::NamedTempFile::new().unwrap(), Command::new(env::current_exe().unwrap()));
    again.args(["--exact", "library::the_avx2_path_agrees_with_the_portable_one"]);
    Outcome::of(again.env("ACMOS_NO_AVX2", "1").env(RESULTS, file.path())).success();

    let portable = fs::read(file.path()).unwrap();
    let fast = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("fma")
        && env::var_os("ACMOS_NO_AVX2").is_none();
    assert_eq!(
        portable != bytes,
        fast,
        "fused arithmetic rounds differently, which shows that both paths ran"
    );
    let mut portable = portable.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes));
    for (list, case) in lists {
        assert_all_close(&list, &portable.by_ref().take(list.len()).collect::<Vec<_>>(), 1e-10, case);
    }
}

/// One name, or the ends of a row with a checksum of all its names.
fn abridged(names: &[&str]) -> String {
    let [first, .., last] = names else { return names.concat() };
    let checksum =
        names.join(" ").bytes().fold(0u32, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    format!("{first}..{last} ({} names, {checksum:08x})", names.len())
}

/// A line for each name that a netlist can use, or block of the size map, with what must never change about it.
fn interface(module: &'static Module) -> Vec<String> {
    let terminals = module.nodes[..module.base.num_terminals as usize].join(" ");
    let mut lines = vec![format!("terminals {terminals}")];
    for (kind, label) in [(Kind::Instance, "instance"), (Kind::Model, "model")] {
        let entry = |(parameter, values): (&Parameter, Declared)| {
            let (unit, integer) = (&parameter.unit, if parameter.integer { "integer" } else { "" });
            let facts = format!("{:?} in {:?}..{:?} {unit}{integer}", values.default, values.min, values.max);
            (parameter.names.join("|"), values.is_of_map.then(|| family(&values.name)), facts)
        };
        let entries: Vec<_> = module.all(kind).zip(declared(module, kind)).map(entry).collect();
        for run in entries.chunk_by(|one, other| one.1.is_some() && (&one.1, &one.2) == (&other.1, &other.2))
        {
            let names: Vec<&str> = run.iter().map(|(names, ..)| names.as_str()).collect();
            lines.push(format!("{label} {} = {}", abridged(&names), run[0].2));
        }
    }
    lines.extend(module.all(Kind::Output).map(|output| format!("output {} {}", output.name(), output.unit)));
    lines.extend(module.noise_sources.iter().map(|(name, _)| format!("noise {name}")));
    lines.iter().map(|line| format!("{} {}", module.name, line.trim_end())).collect()
}

#[test]
fn released_names_defaults_and_ranges_stay() {
    let (path, current) =
        (repo("tests/plugin/interface.txt"), [Module::acmos(), Module::acmos_ov()].map(interface).concat());
    let released = fs::read_to_string(&path).unwrap();
    let lost: Vec<&str> = released.lines().filter(|line| !current.iter().any(|kept| kept == line)).collect();
    assert!(lost.is_empty(), "cards in use rely on {lost:#?}");
    if env::var_os("ACMOS_REGENERATE").is_some() {
        return fs::write(path, current.join("\n") + "\n").unwrap();
    }
    let new: Vec<&String> =
        current.iter().filter(|line| !released.lines().any(|known| known == *line)).collect();
    assert!(new.is_empty(), "record {new:#?} with ACMOS_REGENERATE=1");
}
