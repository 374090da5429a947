/** @import { SecurityKey } from "../account/security-keys.js" */
/** @import { PrivateVisit } from "../router.js" */
import { SecurityKeys } from "../account/security-keys.js";
import { button, copyButton } from "../ui/buttons.js";
import { fill, focusFirst, h } from "../ui/dom.js";
import { emblem, errorText, notice, placeholder } from "../ui/feedback.js";
import { field, form, input } from "../ui/form.js";
import { keyDialogs } from "./keys-dialogs.js";
import { keyRow } from "./keys-row.js";

/**
 * The proof of the master password lasts until the user leaves this screen.
 * @param {PrivateVisit} visit
 */
export function keysScreen({ session }) {
  const body = h("div", { class: "stack sections" });
  const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: true });

  async function onSubmit() {
    const account = new SecurityKeys(session, await session.prove(password.value));
    showKeys(body, account, await account.list());
    password.value = "";
  }

  fill(
    body,
    h(
      "section",
      { class: "card gate stack" },
      emblem("lock"),
      h(
        "header",
        {},
        h("h2", {}, "Confirm that it is you"),
        h("p", { class: "muted" }, "Enter your master password to see and change your keys."),
      ),
      form({ submit: "Continue", busy: "Checking…", onSubmit }, field("Master password", password)),
    ),
  );
  const lead = "With a key on your account, your master password alone is not enough to log in.";
  return h(
    "main",
    { class: "page" },
    h(
      "div",
      { class: "stack sections" },
      h("header", {}, h("h1", {}, "Security keys"), h("p", { class: "muted" }, lead)),
      body,
    ),
  );
}

/** @param {HTMLElement} body @param {SecurityKeys} account @param {SecurityKey[]} keys */
function showKeys(body, account, keys) {
  const dialogs = keyDialogs(account, keys, (changed) => showKeys(body, account, changed));
  const enabled = keys.length > 0;
  fill(
    body,
    keys.some((key) => key.compromised) &&
      notice(
        "error",
        "A key may have been cloned, so it can no longer log in. Add another key, delete that one and change your master password.",
      ),
    h(
      "section",
      { class: "stack" },
      h(
        "header",
        { class: "section-header" },
        h("h2", {}, "Your keys"),
        h("span", { class: `badge ${enabled ? "good" : ""}` }, `Two-step login is ${enabled ? "on" : "off"}`),
        button("Add key", dialogs.add, { kind: "primary", icon: "plus" }),
      ),
      enabled
        ? h("ul", { class: "panel", "aria-label": "Keys" }, ...keys.map((key) => keyRow(key, dialogs)))
        : h(
            "div",
            { class: "panel" },
            placeholder(
              "securityKey",
              "No keys yet",
              "Add a USB or NFC key, a phone, or this device's fingerprint or face unlock.",
            ),
          ),
      keys.length === 1 &&
        notice("info", "Add a spare key and save your recovery code, so that losing this key does not lock you out."),
    ),
    enabled && recoverySection(account),
    enabled &&
      setting(
        "Delete all keys",
        "Turns two-step login with keys off for this account.",
        button("Delete all keys", dialogs.deleteAll, { kind: "danger", icon: "trash" }),
      ),
  );
  focusFirst(body);
}

/** @param {SecurityKeys} account */
function recoverySection(account) {
  const result = h("div", { class: "setting-result" });
  const show = button("Show recovery code", reveal, { icon: "eye" });

  async function reveal() {
    try {
      const code = await account.recoveryCode();
      if (!code) throw new Error("There is no recovery code while two-step login is off.");
      const grouped = code.replace(/.{4}(?=.)/g, "$& ");
      const copy = copyButton("recovery code", grouped);
      fill(
        result,
        h(
          "div",
          { class: "recovery-code" },
          h("output", { class: "mono", translate: "no", "aria-label": "Recovery code" }, grouped),
          copy,
        ),
      );
      show.hidden = true;
      copy.focus();
    } catch (error) {
      fill(result, notice("error", errorText(error)));
    }
  }

  return setting(
    "Recovery code",
    "Lets you in once if you lose your keys. Keep it on paper, not in this vault.",
    show,
    result,
  );
}

/** @param {string} title @param {string} text @param {HTMLElement[]} controls */
function setting(title, text, ...controls) {
  return h(
    "section",
    { class: "panel setting" },
    h("header", {}, h("h2", {}, title), h("p", { class: "muted" }, text)),
    ...controls,
  );
}
