// The connector that the Chrome extension and the desktop app put in a frame. It talks to its parent in "kind|text" strings.
import { explain, requestToken } from "./assertion.js";
import { KeyButton, showProblem } from "./controls.js";
import { readRequest, twiceEncoded } from "./request.js";

/** @typedef {(kind: "info" | "success" | "error", text: string) => void} Reply */

const query = new URLSearchParams(location.search);
const needsTap = /Safari\//.test(navigator.userAgent) && !/Chrom/.test(navigator.userAgent);

connect().catch((error) => showProblem(explain(error)));

async function connect() {
  const origin = await allowedParentOrigin();
  // The browser delivers only if the parent really has this origin, whatever the address claimed.
  /** @type {Reply} */
  const reply = (kind, text) => window.parent.postMessage(`${kind}|${text.replaceAll("|", "/")}`, origin);

  // Clients keep the frame hidden until they hear this, so it goes out even before an error.
  reply("info", "ready");
  try {
    serve(readRequest(query), reply);
  } catch (error) {
    reply("error", explain(error));
    throw error;
  }
}

/**
 * A signed challenge is a second factor, so only apps that the server lists may receive one.
 * @returns {Promise<string>}
 */
async function allowedParentOrigin() {
  if (window.parent === window) throw new Error("This page works only inside an app. Start the login from there.");
  const origin = originOf(twiceEncoded(query, "parent") ?? "");

  const response = await fetch("connector-parents.json").catch(() => null);
  if (!response?.ok) throw new Error("The server could not be reached. Start the login again.");
  /** @type {{parents: string[]}} */
  const { parents } = await response.json();
  if (!parents.includes(origin)) throw new Error(`This server does not let ${origin} use security keys.`);
  return origin;
}

/**
 * Built by hand, because URL.origin is "null" for files and for schemes that the browser does not know.
 * @param {string} address
 * @returns {string}
 */
function originOf(address) {
  try {
    const { protocol, host } = new URL(address);
    return `${protocol}//${host}`;
  } catch (cause) {
    throw new Error("The app did not give its address, so it cannot be answered.", { cause });
  }
}

/**
 * @param {import("./request.js").ConnectorRequest} request
 * @param {Reply} reply
 */
function serve({ options, labels }, reply) {
  const button = new KeyButton(labels, sign);
  let attempts = new AbortController();

  async function sign() {
    const { signal } = attempts;
    if (signal.aborted) return;
    button.showWaiting();
    try {
      const token = await requestToken(options, signal);
      if (!signal.aborted) reply("success", token);
    } catch (error) {
      if (signal.aborted) return;
      button.showReady();
      reply("error", explain(error));
    }
  }

  window.addEventListener("message", ({ source, data }) => {
    if (source !== window.parent) return;
    if (data === "stop") {
      attempts.abort();
      button.showReady();
    } else if (data === "start" && attempts.signal.aborted) {
      attempts = new AbortController();
      if (!needsTap) sign();
    }
  });

  if (!needsTap) sign();
}
