/** @import { Argon2Input } from "./argon2.js" */
/** @import { Bytes } from "./encoding.js" */
import { t } from "../i18n/i18n.js";

/** @typedef {{ createScriptURL(url: string): string }} ScriptPolicy */
/** @typedef {{ createPolicy(name: string, rules: ScriptPolicy): ScriptPolicy }} TrustedTypes */

const WORKER_URL = new URL("argon2-worker.js", import.meta.url).href;

// The one Trusted Types policy that the CSP allows, and it can name only this script.
const { trustedTypes } = /** @type {{ trustedTypes?: TrustedTypes }} */ (globalThis);
const policy = trustedTypes?.createPolicy("fidovault-worker", { createScriptURL: () => WORKER_URL });

/**
 * Runs Argon2id off the main thread. Ending the worker releases its memory.
 * @param {Argon2Input} input
 * @returns {Promise<Bytes>}
 */
export async function argon2idInWorker(input) {
  const worker = new Worker(policy?.createScriptURL(WORKER_URL) ?? WORKER_URL, { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      worker.addEventListener("message", (event) => resolve(event.data));
      worker.addEventListener("error", (event) => {
        event.preventDefault();
        reject(
          new Error(
            t("This browser could not run Argon2id: {message}.", {
              message: event.message ?? t("its script did not load"),
            }),
          ),
        );
      });
      worker.postMessage(input);
    });
  } finally {
    worker.terminate();
  }
}
