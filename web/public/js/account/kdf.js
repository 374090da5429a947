/** @import { Kdf } from "../crypto/master-key.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { ARGON2ID, DEFAULT_KDF, PBKDF2 } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { currentPasswordField } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { notice, toast } from "../ui/feedback.js";
import { field, input, radios } from "../ui/form.js";
import { setting } from "../ui/settings-page.js";
import { changeKdf } from "./credentials.js";

/** RFC 9106's choice for little memory. @type {Kdf} */
const DEFAULT_ARGON2ID = { kdfType: ARGON2ID, iterations: 3, memory: 64, parallelism: 4 };

/** @param {PrivateContext} context */
export function kdfSetting(context) {
  const { kdfType, iterations, memory, parallelism } = context.session.kdf;
  const current =
    kdfType === ARGON2ID
      ? t("Argon2id with {iterations} iterations, {memory} MiB and a parallelism of {parallelism}.", {
          iterations,
          memory: memory ?? 0,
          parallelism: parallelism ?? 0,
        })
      : t("PBKDF2 with {iterations} iterations.", { iterations });
  return setting(
    t("Key derivation"),
    `${t("Key derivation makes it slow to guess your master password.")} ${current}`,
    button(t("Change key derivation"), () => askForKdf(context)),
  );
}

/** The ranges are the server's. @param {PrivateContext} context */
function askForKdf({ session, onLogOut }) {
  /** @param {Kdf} fallback */
  const startFrom = (fallback) => (session.kdf.kdfType === fallback.kdfType ? session.kdf : fallback);
  const rounds = amount(
    t("Iterations"),
    Math.max(startFrom(DEFAULT_KDF).iterations, DEFAULT_KDF.iterations),
    600_000,
    2_000_000,
  );
  const argon2 = startFrom(DEFAULT_ARGON2ID);
  const passes = amount(t("Iterations"), argon2.iterations, 2, 10);
  const memory = amount(t("Memory (MiB)"), argon2.memory, 16, 1024);
  const lanes = amount(t("Parallelism"), argon2.parallelism, 1, 16);
  const algorithm = radios(
    t("Algorithm"),
    [
      { value: PBKDF2, label: "PBKDF2", help: t("It is fast on every device.") },
      {
        value: ARGON2ID,
        label: "Argon2id",
        help: t("It is more expensive for an attacker. Above 64 MiB, autofill on iOS may fail."),
      },
    ],
    session.kdf.kdfType,
  );
  const numbers = h("div", { class: "field-row narrow" });
  const showNumbers = () =>
    fill(numbers, ...(algorithm.value === PBKDF2 ? [rounds] : [passes, memory, lanes]).map(({ element }) => element));
  algorithm.element.addEventListener("change", showNumbers);
  showNumbers();
  const password = currentPasswordField();

  async function onSubmit() {
    const kdf =
      algorithm.value === PBKDF2
        ? { ...DEFAULT_KDF, iterations: rounds.read() }
        : { kdfType: ARGON2ID, iterations: passes.read(), memory: memory.read(), parallelism: lanes.read() };
    await changeKdf(session, password.control.value, kdf);
    onLogOut();
    toast(t("Your key derivation was changed. Log in again."));
  }

  return openDialog(
    { title: t("Change key derivation"), submit: t("Save"), busy: t("Deriving the key…"), onSubmit },
    algorithm.element,
    numbers,
    password.element,
    notice("info", t("Every device is logged out. Higher numbers make each unlock slower, on your phone too.")),
  );
}

/** @param {string} label @param {number | null} value @param {number} min @param {number} max */
function amount(label, value, min, max) {
  const control = input({ type: "number", value: value ?? min, min, max, required: true });
  return { element: field(label, control, t("{min} to {max}", { min, max })), read: () => control.valueAsNumber };
}
