//! Reads what ngspice prints. It exits with 0 after most failures, so its messages are the evidence.

use std::process::Output;

/// Whether this line of ngspice's error output says that an analysis failed or never ran.
pub fn reports_failure(line: &str) -> bool {
    const SIGNS: [&str; 4] = [
        "simulation(s) aborted",
        "simulation aborted",
        "Simulation interrupted due to error",
        "there aren't any circuits loaded",
    ];
    // A pause is a `stop` breakpoint that the deck asked for.
    let analysis_error = line.starts_with("doAnalyses:") && !line.contains("pause requested");
    analysis_error || SIGNS.iter().any(|sign| line.contains(sign))
}

/// Whether this line of ngspice's error output says that a plugin did not load.
pub fn reports_load_error(line: &str) -> bool {
    line.starts_with("Error opening osdi lib") || line.starts_with("Error: Library")
}

/// Whether this line is part of the warning that follows such errors in `.spiceinit`.
pub fn sums_up_load_errors(line: &str) -> bool {
    line.contains("OSDI libs have not been loaded") || line.contains("if Verilog A models are involved")
}

/// The plugin's error in this line of ngspice's standard output, with the model or instance that it concerns.
pub fn plugin_error(line: &str) -> Option<String> {
    let (_, message) = line.split_once("OSDI")?.1.split_once(' ')?;
    let (subject, problem) = message.split_once("acmos error: ")?;
    Some(format!("{subject}{}", problem.trim_end()))
}

/// The lines that explain a failed run, indented. The plugin's own messages are the real reason
/// where there are any: what follows them is ngspice trying every fallback.
pub fn reasons(output: &Output) -> String {
    const MOST_LINES: usize = 12;
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let mut lines: Vec<String> = stdout.lines().filter_map(plugin_error).collect();
    if lines.is_empty() {
        let is_progress = |line: &str| line.starts_with("Note:") || line.starts_with("Trying gmin");
        lines.extend(stderr.lines().filter(|line| !is_progress(line)).map(str::to_owned));
    }
    let mut shown: Vec<String> = Vec::new();
    for line in lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty()) {
        let line = format!("  {line:.200}");
        if shown.len() < MOST_LINES && !shown.contains(&line) {
            shown.push(line);
        }
    }
    if shown.is_empty() || output.status.code().is_none() {
        shown.push(format!("  it ended with {}", output.status));
    }
    shown.join("\n")
}
