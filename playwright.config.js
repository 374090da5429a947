import { defineConfig } from "@playwright/test";
import { findChromium, quietFlags } from "./test/e2e/support/chromium.js";

const mainJob = { name: "main-job", testMatch: "main-job.spec.js" };
const rest = { name: "rest", testMatch: "*.spec.js", testIgnore: mainJob.testMatch };
// It needs its own Node.js, so only `make test-sdk` and `make test-newest-clients` run it.
const sdk = process.env.FIDOVAULT_TEST_SDK_DIR ? [{ name: "sdk", testDir: "test/sdk" }] : [];

export default defineConfig({
  testDir: "test/e2e",
  // Only the main job makes sense against a deployment that the tests did not configure.
  projects: process.env.FIDOVAULT_TEST_URL ? [mainJob] : [mainJob, rest, ...sdk],
  globalSetup: "./test/e2e/support/install.js",
  // One more than CI has cores, since the CLI idles for a second in each run.
  workers: 3,
  // Key derivation is slow by design, and slower still on a busy CI machine.
  timeout: 240_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: [["list"], ["./test/support/playwright-skip-reporter.js"]],
  use: {
    launchOptions: { executablePath: findChromium(), args: quietFlags },
    screenshot: "only-on-failure",
  },
});
