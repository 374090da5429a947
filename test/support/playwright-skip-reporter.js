// A reporter for Playwright that records tests that were skipped or never ran, and counts the others.
// It prints nothing.
import { recordCounts, recordSkip } from "./skips.js";

/** @import { FullConfig, Suite, TestCase } from "@playwright/test/reporter" */

export default class SkipReporter {
  /** @type {TestCase[]} */
  #tests = [];

  printsToStdio() {
    return false;
  }

  /**
   * @param {FullConfig} _config
   * @param {Suite} suite
   */
  onBegin(_config, suite) {
    if (!process.argv.includes("--list")) this.#tests = suite.allTests();
  }

  onEnd() {
    for (const test of this.#tests.filter((candidate) => candidate.outcome() === "skipped")) {
      const mark = test.annotations.find(({ type }) => type === "skip" || type === "fixme");
      // The path begins with the root, the project and the file.
      recordSkip(test.location.file, test.titlePath().slice(3), mark ? mark.description : "it did not run to its end");
    }
    const ran = this.#tests.filter((test) => test.outcome() !== "skipped");
    const passed = ran.filter((test) => test.ok()).length;
    recordCounts(passed, ran.length - passed);
  }
}
