// A real unpacked extension, so that Chromium applies its rules for chrome-extension:// pages.
import { createHash, generateKeyPairSync } from "node:crypto";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export class TestExtension {
  #publicKey = generateKeyPairSync("rsa", { modulusLength: 2048 }).publicKey.export({ type: "spki", format: "der" });

  /** Chromium's id is the start of the key's hash, with the letters a to p as hex digits. */
  get origin() {
    const hex = createHash("sha256").update(this.#publicKey).digest("hex").slice(0, 32);
    return `chrome-extension://${hex.replace(/./g, (digit) => "abcdefghijklmnop"[Number.parseInt(digit, 16)])}`;
  }

  get popup() {
    return `${this.origin}/popup.html?uilocation=popout#/2fa`;
  }

  /** Writes the extension into `folder`, and returns that. */
  unpack(folder) {
    cpSync(join(import.meta.dirname, "extension"), folder, { recursive: true });
    const manifest = {
      manifest_version: 3,
      name: "fidovault test extension",
      version: "1",
      key: this.#publicKey.toString("base64"),
      host_permissions: ["https://localhost/*"],
      content_scripts: [{ matches: ["https://localhost/*"], js: ["relay.js"], run_at: "document_start" }],
    };
    writeFileSync(join(folder, "manifest.json"), JSON.stringify(manifest));
    return folder;
  }
}
