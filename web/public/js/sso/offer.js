// The single sign-on controls on other screens.
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { linkButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { form } from "../ui/form.js";
import { setting } from "../ui/settings-page.js";
import { redirectToProvider } from "./redirect.js";

/** Stays empty on a server without a provider. @param {string} destination */
export function ssoButton(destination) {
  const slot = h("div", { class: "stack optional" });
  const labels = { submit: t("Log in with single sign-on"), busy: t("Opening your provider…"), quiet: true };
  fetchConfig().then(
    ({ sso }) =>
      sso && slot.append(form({ ...labels, icon: "building", onSubmit: () => redirectToProvider(destination) })),
    () => {}, // the other ways to log in work without it
  );
  return slot;
}

export function ssoSetting() {
  const text = t("Log in through your company's identity provider.");
  return setting(
    t("Single sign-on"),
    text,
    linkButton(t("Manage single sign-on"), "#/account/sso", { icon: "building" }),
  );
}
