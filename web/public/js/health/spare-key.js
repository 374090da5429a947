/** @import { SecurityKey } from "../security-keys/security-keys.js" */
/** @import { Session } from "../session/session.js" */

import { t } from "../i18n/i18n.js";
import { listPasskeys } from "../passkeys/passkeys.js";
import { SecurityKeys } from "../security-keys/security-keys.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { Provider } from "../session/second-step.js";
import { button, linkButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { loaded } from "../ui/loaded.js";
import { setting } from "../ui/settings-page.js";

/** Says whether the account would survive the loss of a FIDO2 key. @param {Session} session */
export function spareKeyCheck(session) {
  /** @type {() => Promise<[SecurityKey[], { data: { type: number, enabled: boolean }[] }]>} */
  const load = () => Promise.all([listPasskeys(session), session.send("GET", "api/two-factor")]);
  return loaded(load, ([passkeys, providers]) => {
    const hasSecurityKeys = providers.data.some(({ type, enabled }) => type === Provider.webAuthn && enabled);
    if (!hasSecurityKeys || usable(passkeys) > 1) return verdict(usable(passkeys), "#/passkeys");

    // The server lists security keys only after the user confirms their identity.
    const area = h("div");
    const count = () =>
      afterIdentityCheck(area, session, t("to count your security keys"), async (proof) => {
        const keys = await new SecurityKeys(session, proof).list();
        return verdict(usable([...passkeys, ...keys]), "#/keys");
      });
    const text = t(
      "Your account has a security key. Confirm your identity to check whether you also have a spare key.",
    );
    area.append(setting(t("Spare FIDO2 key"), text, button(t("Check my keys"), count)));
    return area;
  }).element;
}

/** @param {SecurityKey[]} keys */
function usable(keys) {
  return keys.filter((key) => !key.compromised && !key.policyProblem).length;
}

/** @param {number} count @param {string} keysScreen */
function verdict(count, keysScreen) {
  if (count > 1) {
    return setting(
      t("You have a spare FIDO2 key"),
      t("Keep it in a different place from the key that you use every day."),
    );
  }
  const add = linkButton(t("Add a key"), keysScreen, { icon: "plus" });
  return count === 1
    ? setting(
        t("You have no spare FIDO2 key"),
        t("Add a second one, so that losing the first does not lock you out."),
        add,
      )
    : setting(t("You have no FIDO2 key"), t("A passkey or security key cannot be phished. Add one, and a spare."), add);
}
