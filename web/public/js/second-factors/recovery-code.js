/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { Session } from "../session/session.js" */
import { phrase, t } from "../i18n/i18n.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmDialog, showDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice, toast } from "../ui/feedback.js";
import { formatDuration } from "../ui/format.js";
import { secretText } from "../ui/secret-text.js";
import { setting } from "../ui/settings-page.js";
import { recoveryStateOf } from "./recovery-state.js";

/**
 * @typedef {object} RecoveryCode
 * @property {string | null} code In groups of four. Null while no second factor is on, or the operator allows no code.
 * @property {boolean} available
 * @property {string} delayNote Empty unless the operator delays the code.
 */

const PURPOSE = phrase("This code lets you log in once if you lose your keys. Keep it on paper, not in this vault.");
const TURNED_OFF = phrase("This server does not accept recovery codes. Keep a spare key, or a second method.");

/**
 * The code that turns two-step login off. The server records that it was shown, so fetch it only to show it.
 * @param {Session} session
 * @param {Proof} proof
 * @param {"get-recover" | "rotate-recover"} [route]
 * @returns {Promise<RecoveryCode>}
 */
export async function fetchRecoveryCode(session, proof, route = "get-recover") {
  const { code, available, delaySeconds } = await session.send("POST", `api/two-factor/${route}`, proof);
  recoveryStateOf(session).refresh();
  const delayNote = delaySeconds
    ? t("On this server, you must enter the code, wait {delay}, and then enter it again.", {
        delay: formatDuration(delaySeconds),
      })
    : "";
  return { code: code?.replace(/.{4}(?=.)/g, "$& ") ?? null, available, delayNote };
}

/** @param {RecoveryCode} recovery */
export function recoveryCodeText({ code, available, delayNote }) {
  if (!available) return notice("info", t(TURNED_OFF));
  if (!code) return notice("error", t("There is no recovery code while two-step login is off."));
  return h("div", { class: "stack" }, secretText(t("Recovery code"), code), delayNote && notice("info", delayNote));
}

/**
 * Make a new section after each change of the factors, because that may have discarded the code.
 * @param {Session} session
 * @param {Proof} proof
 */
export function recoverySection(session, proof) {
  if (recoveryStateOf(session).value === "off") return setting(t("Recovery code"), t(TURNED_OFF));
  const result = h("div", { class: "setting-result stack" });
  const show = button(t("Show recovery code"), reveal, { icon: "eye" });

  /** @param {RecoveryCode} recovery */
  function display(recovery) {
    fill(result, recoveryCodeText(recovery), recovery.code && h("div", {}, button(t("Replace the code"), replace)));
    show.hidden = Boolean(recovery.code);
    result.querySelector("button")?.focus();
  }

  function reveal() {
    return fetchRecoveryCode(session, proof).then(display, (error) => fill(result, notice("error", errorText(error))));
  }

  function replace() {
    return confirmDialog({
      title: t("Replace the recovery code?"),
      text: t("The old code stops working at once, also the one in your emergency kit. Save the new one in its place."),
      submit: t("Replace"),
      danger: true,
      async onSubmit() {
        display(await fetchRecoveryCode(session, proof, "rotate-recover"));
        toast(t("The recovery code was replaced. Save the new one."));
      },
    });
  }

  return setting(t("Recovery code"), t(PURPOSE), show, result);
}

/**
 * Stands above every screen while two-step login is on and the account has no code, whichever app discarded it.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function recoveryReminder(session, signal) {
  const state = recoveryStateOf(session);
  const element = h("aside", { class: "banner", "aria-label": t("Reminder") });

  function save() {
    const body = h("div");
    showDialog(
      { title: t("Save a new recovery code") },
      h("p", { class: "muted" }, t(PURPOSE)),
      h("div", { class: "panel form-panel" }, body),
    );
    afterIdentityCheck(body, session, t("to see your recovery code"), async (proof) =>
      recoveryCodeText(await fetchRecoveryCode(session, proof)),
    );
  }

  function postpone() {
    state.postponed = true;
    draw();
  }

  function draw() {
    element.hidden = state.value !== "missing" || state.postponed;
    if (element.hidden) return fill(element);
    fill(
      element,
      h("p", {}, t("Save a new recovery code. Older ones no longer work.")),
      button(t("Get the code"), save),
      iconButton("close", t("Remind me at the next login"), postpone),
    );
  }

  state.addEventListener("change", draw, { signal });
  draw();
  return element;
}
