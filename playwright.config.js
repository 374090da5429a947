import { defineConfig } from "@playwright/test";
import { findChromium, quietFlags } from "./test/e2e/support/chromium.js";

export default defineConfig({
  testDir: "test/e2e",
  // Only the main job makes sense against a deployment that the tests did not configure.
  testMatch: process.env.FIDOVAULT_TEST_URL ? "main-job.spec.js" : "*.spec.js",
  globalSetup: "./test/e2e/support/install.js",
  // One more than CI has cores, since the CLI idles for a second in each run.
  workers: 3,
  // Key derivation is slow by design, and slower still on a busy CI machine.
  timeout: 240_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: { executablePath: findChromium(), args: quietFlags },
    screenshot: "only-on-failure",
  },
});
