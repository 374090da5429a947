/** @import { Section } from "./inspector-decode.js" */
/** @import { Entry, Failure } from "./inspector-log.js" */
import { currentLanguage, phrase, t } from "../i18n/i18n.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { ceremonyLog } from "./inspector-log.js";

/** What each of the server's checks demands. @type {Record<string, string>} */
const CHECKS = {
  format: phrase("The answer must be well formed."),
  challenge: phrase("The challenge must come from the server, and must not have been used before."),
  expired: phrase("The answer must arrive before the challenge expires."),
  type: phrase("The client data must name this kind of ceremony."),
  origin: phrase("The page's origin must be one that the server serves."),
  topOrigin: phrase("A framed page must be inside a client that the server knows."),
  rpId: phrase("The authenticator must sign for this relying party."),
  userPresence: phrase("Someone must touch the authenticator."),
  userVerification: phrase("The authenticator must check a PIN or biometric."),
  backup: phrase("The backup flags must agree with each other."),
  credential: phrase("The credential must belong to the account."),
  signature: phrase("The signature must match the registered public key."),
  attestation: phrase("The attestation must be valid."),
  counter: phrase("The signature counter must increase. Otherwise the key may be a clone."),
  compromised: phrase("The key must not be marked as compromised."),
  policy: phrase("The key must meet this server's policy."),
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
    fill(badge, entries[0]?.failure && h("span", { class: "badge bad" }, t("Failed")));
    const hint = t("Use a key or passkey, and each FIDO2 message appears here, decoded. Secrets are never shown.");
    fill(body, ...entries.map(showEntry), entries.length === 0 && h("p", { class: "help" }, hint));
  }

  ceremonyLog.addEventListener("change", show, { signal });
  show();
  return h(
    "details",
    { class: "panel inspector", "aria-label": t("Ceremony inspector") },
    h("summary", {}, icon("terminal"), h("span", {}, t("Ceremony inspector")), badge),
    body,
  );
}

/** @param {Entry} entry @param {number} position */
function showEntry({ title, date, sections, failure }, position) {
  const failureText = failure?.by === "server" ? t("Refused by the server") : t("Stopped by the browser");
  const verdict = failure ? failureText : t("Accepted");
  return h(
    "details",
    { class: "ceremony", open: position === 0, "aria-label": title },
    h(
      "summary",
      {},
      h(
        "span",
        {},
        h("strong", {}, title),
        " ",
        h("time", { class: "help" }, date.toLocaleTimeString(currentLanguage())),
      ),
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
    check && h("p", {}, h("strong", {}, t("Failed check: "), h("code", {}, check)), " ", t(CHECKS[check] ?? "")),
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
