/** @import { Session } from "../session/session.js" */
/** @import { PrivateContext } from "../routing/types.js" */

import { fetchConfig } from "../api/config.js";
import { phrase, t } from "../i18n/i18n.js";
import { ssoSetting } from "../sso/offer.js";
import { linkButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { errorText, notice, toast } from "../ui/feedback.js";
import { field, form, input, select } from "../ui/form.js";
import { loaded } from "../ui/loaded.js";
import { secretText } from "../ui/secret-text.js";
import { formPanel, setting, settingsPage } from "../ui/settings-page.js";
import { apiKeySection } from "./api-key.js";
import { deletionSettings } from "./deletion.js";
import { emailSetting } from "./email.js";

const COLOURS = [
  ["", phrase("Automatic")],
  ["#1d63c9", phrase("Blue")],
  ["#0d6b5f", phrase("Green")],
  ["#f2ae3d", phrase("Amber")],
  ["#b0281f", phrase("Red")],
  ["#7a3fb8", phrase("Purple")],
];

/** @param {PrivateContext} context */
export function accountScreen(context) {
  const { session } = context;
  const content = loaded(
    () => Promise.all([session.profile(), fetchConfig()]),
    ([profile, { mail, sso }]) => [
      profileForm(session, profile),
      emailSetting(context, { mail, verified: profile.emailVerified }),
      sso && ssoSetting(),
      fingerprintSetting(session),
      apiKeySection(session),
      setting(
        t("Vault key"),
        t("Replace the key that encrypts everything in your vault."),
        linkButton(t("Rotate the vault key"), "#/account/rotate", { icon: "refresh" }),
      ),
      ...deletionSettings(context),
    ],
  );
  return settingsPage(t("Account"), t("Your profile on this server, and your encryption keys."), content.element);
}

/** @param {Session} session @param {{ name: string | null, avatarColor: string | null }} profile */
function profileForm(session, profile) {
  const name = input({ value: profile.name ?? "", autocomplete: "name", autocapitalize: "words", maxlength: 50 });
  const current = profile.avatarColor ?? "";
  const colours = COLOURS.map(([value, label]) => [value, t(label)]);
  // A Bitwarden app may have set any colour.
  if (!colours.some(([value]) => value === current)) colours.push([current, current]);
  const colour = select(colours, current);

  async function onSubmit() {
    await session.send("PUT", "api/accounts/profile", { name: name.value.trim() });
    await session.send("PUT", "api/accounts/avatar", { avatarColor: colour.value });
    toast(t("Profile saved"));
  }

  return formPanel(
    t("Profile"),
    t("Organizations and emergency contacts see your name. Bitwarden's apps show the colour."),
    form(
      { submit: t("Save"), busy: t("Saving…"), onSubmit },
      h("div", { class: "field-row" }, field(t("Name"), name), field(t("Avatar colour"), colour)),
    ),
  );
}

/** @param {Session} session */
function fingerprintSetting(session) {
  const title = t("Fingerprint phrase");
  const result = h("div", { class: "setting-result" });
  session.keys.fingerprint().then(
    (words) => fill(result, secretText(title, words)),
    (error) => fill(result, notice("error", errorText(error))),
  );
  const text = t(
    "Read it to the person who confirms you as a member of an organization or as an emergency contact. It is not a secret.",
  );
  return setting(title, text, result);
}
