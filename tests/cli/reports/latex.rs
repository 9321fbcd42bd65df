//! LaTeX reports, compiled by pdflatex.

use crate::support::*;

/// 2,000 cases, two of whose instances have names that LaTeX dislikes.
fn large_config() -> String {
    let names = ["[a]_b & 50% $x^2 #1 {~} \\\\ <|> \\\"Zürich\\\" Łódź ą 東京 😀", &"long ".repeat(900)];
    let instance =
        |(seed, name)| format!("[[instances]]\ngenerate = {{ nodes = 4, seed = {seed} }}\nname = \"{name}\"\n");
    format!(
        "{}[problem]\nlink_reliability = {{ from = 0.9, to = 0.999, steps = 500 }}\n[search]\n\
         algorithm = ['grasp-vnd', 'grasp-tree']\niterations = 1",
        names.into_iter().enumerate().map(instance).collect::<String>()
    )
}

#[test]
fn tables_of_any_length_compile_alone_and_in_a_paper_and_fit_their_pages() {
    let folder = Folder::with_config(&large_config());
    if folder.command("pdflatex").arg("--version").output().is_err() {
        return skip_without("pdflatex");
    }
    folder.run("run c.toml --output r.h5").ok();
    folder.run("report r.h5 --output t.tex").ok();
    folder.run("compare r.h5 --output c.tex").ok();
    assert_eq!(folder.read("t.tex").matches("grasp-tree & ").count(), 2 * 1000 + 2);
    let paper = |preamble: &str| {
        format!("{preamble}\\begin{{document}}\\input{{c}}\\input{{t}}\\typeout{{The end}}\\end{{document}}")
    };
    folder.write("columns.tex", paper("\\documentclass[twocolumn]{article}\\usepackage{graphicx}"));
    folder.write("bare.tex", paper("\\documentclass[12pt]{article}"));
    for name in ["t", "columns", "bare"] {
        folder.command("pdflatex").args(["-interaction=batchmode", "-halt-on-error", name]).run();
        let log = String::from_utf8_lossy(&std::fs::read(folder.path(&format!("{name}.log"))).unwrap()).into_owned();
        assert!(log.contains("Output written") && (name == "t" || log.contains("The end")), "{log}");
        assert!(!log.contains("Float too large") && (name != "t" || !log.contains("Overfull")), "{name}: {log}");
    }
}
