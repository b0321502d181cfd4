// Runs the `certify` that `cargo build` has made, or the one that $CERTIFY names.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = process.env.CERTIFY ?? resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug/certify");
const folder = mkdtempSync(join(tmpdir(), "certify-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Its standard output. @param {string[]} args */
export function certify(args, status = 0) {
  const ran = spawnSync(binary, args, { cwd: root, encoding: "utf8", maxBuffer: 1 << 30 });
  if (ran.status !== status) throw new Error(`certify ${args.join(" ")}: ${ran.error ?? ran.stderr}`);
  return ran.stdout;
}

/** Writes a temporary file, and returns its path. @param {string} name @param {string} text */
export function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** The committed certificates. */
export function certificates() {
  const names = readdirSync(join(root, "certs"), { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".cert")).map((name) => join("certs", name));
}
