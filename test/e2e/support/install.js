import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Playwright's global setup: gets the binary the way a user does, once for all workers. */
export default function install() {
  if (process.env.FIDOVAULT_TEST_URL) return;
  if (process.env.FIDOVAULT_TEST_BINARY) {
    process.env.FIDOVAULT_TEST_BINARY = resolve(process.env.FIDOVAULT_TEST_BINARY);
    return;
  }

  const folder = mkdtempSync(join(tmpdir(), "fidovault-bin-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    execFileSync("go", ["install", "./cmd/fidovault"], {
      cwd: join(import.meta.dirname, "../../.."),
      env: { ...process.env, GOBIN: folder },
      stdio: "inherit",
    });
  } catch (error) {
    remove();
    throw error;
  }
  process.env.FIDOVAULT_TEST_BINARY = join(folder, "fidovault");
  return remove;
}
