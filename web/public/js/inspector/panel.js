/** @import { Section } from "./decode.js" */
/** @import { Entry, Failure } from "./log.js" */
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { ceremonyLog } from "./log.js";

/** What each of the server's checks demands. @type {Record<string, string>} */
const CHECKS = {
  format: "The answer must be well formed.",
  challenge: "The challenge must be one that the server issued and has not seen answered.",
  expired: "The answer must arrive before the challenge expires.",
  type: "The client data must name this kind of ceremony.",
  origin: "The page's origin must be one that the server serves.",
  topOrigin: "A framed page must be inside a client that the server knows.",
  rpId: "The authenticator must sign for this relying party.",
  userPresence: "Someone must touch the authenticator.",
  userVerification: "The authenticator must check a PIN or biometric.",
  backup: "The backup flags must agree with each other.",
  credential: "The credential must belong to the account.",
  signature: "The signature must match the registered public key.",
  attestation: "The attestation must be valid.",
  counter: "The signature counter must advance, or the key may be a clone.",
  compromised: "The key must not be marked as compromised.",
  policy: "The key must meet this server's policy.",
};

/**
 * A folded panel that shows this page's FIDO2 ceremonies.
 * @param {AbortSignal} signal Ends its updates.
 */
export function inspectorPanel(signal) {
  const badge = h("span");
  const body = h("div", { class: "ceremonies" });

  function show() {
    const { entries } = ceremonyLog;
    fill(badge, entries[0]?.failure && h("span", { class: "badge bad" }, "Failed"));
    const hint = "Use a key or passkey, and each FIDO2 message appears here, decoded. Secrets are never shown.";
    fill(body, ...entries.map(showEntry), entries.length === 0 && h("p", { class: "help" }, hint));
  }

  ceremonyLog.addEventListener("change", show, { signal });
  show();
  return h(
    "details",
    { class: "panel inspector", "aria-label": "Ceremony inspector" },
    h("summary", {}, icon("terminal"), h("span", {}, "Ceremony inspector"), badge),
    body,
  );
}

/** @param {Entry} entry @param {number} position */
function showEntry({ title, date, sections, failure }, position) {
  const verdict = failure ? `${failure.by === "server" ? "Refused" : "Stopped"} by the ${failure.by}` : "Accepted";
  return h(
    "details",
    { class: "ceremony", open: position === 0, "aria-label": title },
    h(
      "summary",
      {},
      h("span", {}, h("strong", {}, title), " ", h("time", { class: "help" }, date.toLocaleTimeString())),
      h("span", { class: `badge ${failure ? "bad" : "good"}` }, verdict),
    ),
    failure && showFailure(failure),
    ...sections.map((section) => showSection(section, failure?.check)),
  );
}

/** @param {Failure} failure */
function showFailure({ check, message }) {
  return h(
    "div",
    { class: "notice error failure" },
    check && h("p", {}, h("strong", {}, "Failed check: ", h("code", {}, check)), " ", CHECKS[check]),
    h("p", {}, message),
  );
}

/** @param {Section} section @param {string | undefined} failedCheck */
function showSection({ title, rows }, failedCheck) {
  const shown = rows.map(([label, value, check]) => {
    const failed = check && check === failedCheck;
    const text = failed ? h("mark", {}, value) : value;
    return value && h("div", {}, h("dt", {}, label), h("dd", { class: "mono", translate: "no" }, text));
  });
  return h("section", {}, h("h4", {}, title), h("dl", {}, ...shown));
}
