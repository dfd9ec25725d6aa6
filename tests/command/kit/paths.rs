//! Operating-point paths keep the foundry's spelling.

use super::*;
use crate::common::Plot;

#[test]
fn values_are_printed_and_written_under_the_foundry_s_names_and_signs() {
    let folder = with_kit();
    let commands = "set name=Sweep\ndc vg 0.8 1 0.1\nwrite {$name}.raw\nprint @m.x1.m0[gm] > table.txt\n\
                    op\nprint @m.x1.m0[cgs] @m.x1.m0[cgdo] @m.x1.m0[id] i(vd)\n\
                    foreach p gmbs\nlet twice=2*@m.x1.m0[$p]\nend\nprint twice";
    let circuit = format!("{CIRCUIT}.save all @M.X1.M0[gm]\n+ @m.x1.m0[cgs]\n");
    let stdout = run(&folder, &typical(&circuit, commands), &["--strict"]).success();
    let value = |name| printed(&stdout, name)[0];
    assert!(value("@m.x1.m0[cgs]") < -1e-16 && value("twice") > 0.0, "{stdout}");
    approx::assert_relative_eq!(value("@m.x1.m0[cgdo]"), 2e-16, epsilon = 0.0, max_relative = 1e-5);
    approx::assert_relative_eq!(value("@m.x1.m0[id]"), -value("i(vd)"), max_relative = 1e-5);
    let sweep = Plot::read_all(&folder.path("sweep.raw")).remove(0);
    assert!(
        sweep.real("@m.x1.m0[gm]").is_sorted_by(|a, b| 0.0 < *a && a < b)
            && sweep.real("@m.x1.m0[cgs]")[0] < 0.0
    );
    assert_has(&std::fs::read_to_string(folder.path("table.txt")).unwrap(), &["@m.x1.m0[gm]"]);
}

#[test]
fn dot_analyses_print_and_save_by_path() {
    let folder = with_kit();
    let deck = |more: &str| format!("title\n.lib pdk/kit.lib tt\n{CIRCUIT}.dc vg 0.8 1 0.1\n{more}\n.end\n");
    let table = run(&folder, &deck(".save @m.x1.m0[vgs]\n.print dc @m.x1.m0[vgs]"), &[]).success();
    assert_has(&table, &["@m.x1.m0[vgs]", "9.000000e-01\t9.000000e-01"]);
    run(&folder, &deck(".option savecurrents"), &["--raw", "out.raw"]).success();
    let sweep = Plot::read_all(&folder.path("out.raw")).remove(0);
    for (saved, source) in sweep.real("@m.x1.m0[id]").iter().zip(sweep.real("i(vd)")) {
        approx::assert_relative_eq!(*saved, -source, max_relative = 1e-3);
    }
}
