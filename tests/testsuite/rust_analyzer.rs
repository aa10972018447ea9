//! The real rust-analyzer, over LSP, with the setting in our docs.

use std::io::{BufRead as _, BufReader, Read as _, Write as _};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use cargo_test_support::Project;
use cargo_test_support::prelude::*;
use serde_json::{Value, json};

use crate::zlints::support::*;

/// Debian's. The `rust-analyzer` in `PATH` may be rustup's proxy for a missing component.
const SERVER: &str = "/usr/bin/rust-analyzer";
const STD_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

#[cargo_test(requires = "/usr/bin/rust-analyzer")]
fn the_editor_shows_only_new_findings() {
    let p = package("[lints.clippy]\nunwrap_used = 'deny'", UNWRAP).build();
    p.gated("lints baseline add").run();
    p.change_file(
        "src/lib.rs",
        &format!("{UNWRAP}{}", UNWRAP.replace("fn f", "fn g")),
    );
    let mut server = Server::start(&p);
    assert_eq!(
        server.findings_after_check(),
        ["line 2: clippy::unwrap_used, severity 1"]
    );

    p.change_file("src/lib.rs", &format!("fn idle() {{}}\n\n{UNWRAP}"));
    server
        .send(json!({ "method": "rust-analyzer/runFlycheck", "params": { "textDocument": null } }));
    assert_eq!(
        server.findings_after_check(),
        ["line 1: dead_code, severity 2"]
    );
}

fn documented_command() -> Value {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/editors.md");
    let page = std::fs::read_to_string(page).unwrap();
    let block = page.split("```json").nth(1).unwrap().split("```").next();
    let mut settings: Value = serde_json::from_str(block.unwrap()).unwrap();
    let mut command = settings["rust-analyzer.check.overrideCommand"].take();
    command[0] = json!(snapbox::cmd::cargo_bin!("cargo"));
    command
}

struct Server {
    process: Child,
    messages: Receiver<Value>,
}

impl Server {
    fn start(p: &Project) -> Server {
        let mut process = p
            .process(SERVER)
            .masquerade_as_nightly_cargo(&["lints"])
            .build_command();
        // It loads the standard library with `cargo metadata`, and falls back on its source.
        process
            .env("CARGO_NET_OFFLINE", "true")
            .env("RUST_SRC_PATH", STD_SOURCE);
        let mut process = process
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        let mut server = Server { process, messages };
        let options = json!({ "check": { "overrideCommand": documented_command() }, "cachePriming": { "enable": false } });
        server.send(json!({ "id": 0, "method": "initialize", "params": {
            "rootUri": url::Url::from_directory_path(p.root()).unwrap().as_str(),
            "capabilities": { "window": { "workDoneProgress": true } },
            "initializationOptions": options,
        } }));
        server.receive();
        server.send(json!({ "method": "initialized", "params": {} }));
        server
    }

    /// Waits for a check that reports something to end.
    fn findings_after_check(&mut self) -> Vec<String> {
        let mut findings = Vec::new();
        let mut checks = 0;
        loop {
            let message = self.receive();
            let params = &message["params"];
            if message["method"] == "textDocument/publishDiagnostics" {
                let all = params["diagnostics"].as_array().unwrap().iter();
                // A diagnostic's notes come as hints, which have severity 4.
                findings = all.filter(|it| it["severity"] != 4).map(describe).collect();
            }
            let is_check = params["token"]
                .as_str()
                .is_some_and(|token| token.contains("flycheck"));
            checks += usize::from(is_check && params["value"]["kind"] == "end");
            if checks > 0 && !findings.is_empty() {
                return findings;
            }
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let (message, input) = (message.to_string(), self.process.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{message}", message.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(Duration::from_mins(2));
        let message = message.expect("the server went silent");
        println!("{message}");
        message
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output
            .read_line(&mut header)
            .ok()
            .filter(|length| *length > 0)?;
    }
    let mut body = vec![0; header.split_whitespace().nth(1)?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

fn describe(diagnostic: &Value) -> String {
    let line = diagnostic["range"]["start"]["line"].as_u64().unwrap() + 1;
    let tool = if diagnostic["source"] == "clippy" {
        "clippy::"
    } else {
        ""
    };
    let code = diagnostic["code"].as_str().unwrap();
    format!(
        "line {line}: {tool}{code}, severity {}",
        diagnostic["severity"]
    )
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
