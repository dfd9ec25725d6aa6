//! `scripts/setup` on a machine whose ngspice has no OSDI. Scripts stand in for ngspice, apt and sudo.

use crate::Folder;
use crate::common::{Outcome, repo};
use std::process::Command;

/// Runs the script as user `uid`. Installing ngspice cures the machine if `package_has_osdi`.
fn setup(uid: u32, package_has_osdi: bool, flags: &[&str]) -> Outcome {
    let machine = Folder::new();
    machine.write_script("id", &format!("echo {uid}"));
    machine.write_script("sudo", "printf 'sudo '; exec \"$@\"");
    machine
        .write_script("ngspice", "echo '** ngspice-39'; echo 'osdi: no such command available in ngspice'");
    let cure = if package_has_osdi { "rm \"${0%/*}/ngspice\"" } else { ":" };
    let apt = format!(
        "case $1 in
         indextargets) echo 'Other|bookworm|file:/other'; echo 'Debian|bookworm|file:/mirror/'; exit;;
         install) {cure};;
         -o) tail -n 1 \"${{2#*=}}\";;
         esac; echo \"apt-get $*\""
    );
    machine.write_script("apt-get", &apt);
    let path = format!("{}:{}", machine.path("").display(), std::env::var("PATH").unwrap());
    Outcome::of(Command::new(repo("scripts/setup")).arg("--demo").args(flags).env("PATH", path))
}

#[test]
fn it_says_what_it_installs_first_and_uses_sudo_only_if_needed() {
    let is_debian_12 = std::fs::read_to_string("/etc/os-release").unwrap().contains("CODENAME=bookworm");
    for uid in [0, 1000] {
        let output = setup(uid, true, &[]).success();
        assert!(
            output.starts_with("Missing, and about to be installed:\n  system packages, as root: ngspice"),
            "{output}"
        );
        assert_eq!(output.contains("sudo apt-get install"), uid != 0, "{output}");
        assert_eq!(output.contains("deb file:/mirror/ bookworm-backports main"), is_debian_12, "{output}");
        assert_eq!(output.contains("-t bookworm-backports ngspice"), is_debian_12, "{output}");
    }
}

#[test]
fn a_package_without_osdi_leads_to_build_instructions() {
    assert!(setup(0, false, &[]).failure().contains("./configure --enable-osdi"));
}

#[test]
fn check_installs_nothing() {
    let outcome = setup(0, true, &["--check"]);
    assert!(
        outcome.code == Some(1) && outcome.stdout.contains("ngspice") && !outcome.stdout.contains("apt-get")
    );
}
