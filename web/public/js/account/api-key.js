/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { Session } from "../session/session.js" */

import { t } from "../i18n/i18n.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { secretText } from "../ui/secret-text.js";
import { setting } from "../ui/settings-page.js";

/** @param {Session} session */
export function apiKeySection(session) {
  const detail = h("div", { class: "setting-result" });

  /** @param {"api-key" | "rotate-api-key"} route @param {Proof} proof @returns {Promise<HTMLElement>} */
  async function fetchKey(route, proof) {
    const { apiKey } = await session.send("POST", `api/accounts/${route}`, proof);
    return h(
      "div",
      { class: "stack" },
      h("p", { class: "muted" }, "client_id"),
      secretText(t("Client ID"), `user.${session.userId}`),
      h("p", { class: "muted" }, "client_secret"),
      secretText(t("Client secret"), apiKey),
      h(
        "div",
        {},
        button(t("Replace the key"), () => askToReplace(proof)),
      ),
    );
  }

  /** @param {Proof} proof */
  function askToReplace(proof) {
    const onSubmit = async () => fill(detail, await fetchKey("rotate-api-key", proof));
    openDialog(
      { title: t("Replace the API key?"), submit: t("Replace"), danger: true, onSubmit },
      h("p", { class: "muted" }, t("Everything that uses the old key is logged out.")),
    );
  }

  const show = () =>
    afterIdentityCheck(detail, session, t("to see your API key"), (proof) => fetchKey("api-key", proof));
  return setting(
    t("API key"),
    t(
      "The API key lets Bitwarden's CLI log in without a second factor. You still need your master password to unlock the vault.",
    ),
    button(t("Show API key"), show),
    detail,
  );
}
