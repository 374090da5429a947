/** @import { Proof } from "../account/confirm.js" */
/** @import { Session } from "../account/session.js" */
import { behindConfirmation } from "../account/confirm.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { secretText } from "../ui/secret-text.js";
import { setting } from "../ui/settings-page.js";

/** @param {Session} session @param {() => void} onChange */
export function apiKeySection(session, onChange) {
  const detail = h("div", { class: "setting-result" });

  /** @param {"api-key" | "rotate-api-key"} route @param {Proof} proof @returns {Promise<HTMLElement>} */
  async function fetchKey(route, proof) {
    const { apiKey } = await session.send("POST", `api/accounts/${route}`, proof);
    onChange();
    return h(
      "div",
      { class: "stack" },
      h("p", { class: "muted" }, "client_id"),
      secretText("Client ID", `user.${session.userId}`),
      h("p", { class: "muted" }, "client_secret"),
      secretText("Client secret", apiKey),
      h(
        "div",
        {},
        button("Replace the key", () => askToReplace(proof)),
      ),
    );
  }

  /** @param {Proof} proof */
  function askToReplace(proof) {
    const onSubmit = async () => fill(detail, await fetchKey("rotate-api-key", proof));
    openDialog(
      { title: "Replace the API key?", submit: "Replace", danger: true, onSubmit },
      h("p", { class: "muted" }, "Everything that uses the old key is logged out."),
    );
  }

  const show = () => behindConfirmation(detail, session, "to see your API key", (proof) => fetchKey("api-key", proof));
  return setting(
    "API key",
    "Logs Bitwarden's CLI in without a second factor. The vault still needs your master password.",
    button("Show API key", show),
    detail,
  );
}
