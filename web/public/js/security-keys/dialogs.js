/** @import { SecurityKey, SecurityKeys } from "./security-keys.js" */
/** @import { Policy } from "../api/config.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
import { phrase, t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { emblem, toast } from "../ui/feedback.js";
import { field, input, NOT_BLANK } from "../ui/form.js";

export const LOGS_OUT = phrase("Your other devices that logged in with it are logged out.");
const TURNS_OFF = phrase("Your account will no longer ask for a key at login.");

/**
 * Makes the function that asks for one change in a dialog.
 * @template Result
 * @param {(result: Result) => unknown} onChange
 */
export function changeDialog(onChange) {
  /**
   * @param {{ title: string, submit: string, busy?: string, danger?: boolean, done: string }} labels
   * @param {(closed: AbortSignal) => Promise<Result>} change
   * @param {Child[]} fields
   */
  return async (labels, change, ...fields) => {
    /** @param {AbortSignal} closed */
    async function onSubmit(closed) {
      // Shown at once, since the server applies a change even if the dialog was cancelled meanwhile.
      await onChange(await change(closed));
      toast(labels.done);
    }
    await openDialog({ ...labels, onSubmit }, ...fields);
  };
}

/**
 * @param {{ account: SecurityKeys, keys: SecurityKey[], policy: Policy }} state
 * @param {(keys: SecurityKey[]) => void} onChange
 */
export function keyDialogs({ account, keys, policy }, onChange) {
  const ask = changeDialog(onChange);
  return {
    add() {
      const name = nameInput("");
      const roaming = choice(
        "securityKey",
        t("Security key or phone"),
        t("Cross-platform: USB, NFC or Bluetooth"),
        true,
      );
      const builtIn = choice("device", t("This device"), t("Platform: fingerprint, face or screen lock"), false);
      builtIn.control.checked = policy.attachment === "platform";
      return ask(
        { title: t("Add a key"), submit: t("Continue"), busy: t("Waiting for your key…"), done: t("Key added") },
        (closed) => account.add(name.value.trim(), builtIn.control.checked ? "platform" : "cross-platform", closed),
        field(t("Name"), name, t("Choose a name that distinguishes it from your other keys.")),
        policy.attachment === "any" &&
          h("fieldset", { class: "field" }, h("legend", {}, t("Kind of key")), roaming.element, builtIn.element),
      );
    },

    /** @param {SecurityKey} key */
    rename(key) {
      const name = nameInput(key.name);
      name.select();
      const labels = { title: t("Rename key"), submit: t("Save"), done: t("Key renamed") };
      return ask(labels, () => account.rename(key.id, name.value.trim()), field(t("Name"), name));
    },

    /** @param {SecurityKey} key */
    delete(key) {
      const consequence =
        keys.length === 1 ? `${t("This is your last key.")} ${t(TURNS_OFF)}` : t("It will no longer log you in.");
      const labels = {
        title: t("Delete “{name}”?", { name: key.name }),
        submit: t("Delete key"),
        danger: true,
        done: t("Key deleted"),
      };
      return ask(labels, () => account.delete(key.id), h("p", { class: "muted" }, consequence, " ", t(LOGS_OUT)));
    },

    deleteAll() {
      const labels = {
        title: t("Delete all keys?"),
        submit: t("Delete all keys"),
        danger: true,
        done: t("All keys deleted"),
      };
      return ask(
        labels,
        () => account.deleteAll(),
        h(
          "p",
          { class: "muted" },
          t(TURNS_OFF),
          " ",
          t("Your other devices that logged in with a key are logged out."),
        ),
      );
    },
  };
}

/** @param {string} value */
export function nameInput(value) {
  return input({ ...NOT_BLANK, value, maxlength: 200, autocapitalize: "sentences", autofocus: true });
}

/** @param {IconName} iconName @param {string} title @param {string} text @param {boolean} checked */
function choice(iconName, title, text, checked) {
  const control = h("input", { type: "radio", name: "attachment", checked });
  const words = h("span", {}, h("strong", {}, title), h("span", { class: "help" }, text));
  return { control, element: h("label", { class: "choice" }, emblem(iconName), words, control) };
}
