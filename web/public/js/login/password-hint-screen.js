import { send } from "../api/http.js";
import { rememberedEmail } from "../browser/storage.js";
import { normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { backToLogin, entryLinks, entryPage } from "../ui/entry-page.js";
import { emailInput, field, form } from "../ui/form.js";

export function passwordHintScreen() {
  return mailRequest({
    route: "api/accounts/password-hint",
    title: t("Get your password hint"),
    lead: t("Nobody can reset a master password, but we can mail you the hint that you chose."),
    submit: t("Send hint"),
    sent: (address) => t("If {address} has an account here, its hint is on the way.", { address }),
    footer: entryLinks(
      h("a", { href: "#/login" }, t("Back to log in")),
      h("a", { href: "#/recover-delete" }, t("Delete the account instead")),
    ),
  });
}

export function lostAccountScreen() {
  return mailRequest({
    route: "api/accounts/delete-recover",
    title: t("Delete a lost account"),
    lead: t(
      "If you cannot log in any more, you can delete the account with a link sent by email. You can then use the address for a new account.",
    ),
    submit: t("Mail me a link"),
    sent: (address) => t("If {address} has an account here, a link is on the way.", { address }),
    footer: backToLogin(),
  });
}

/**
 * @param {{ route: string, title: string, lead: string, submit: string, sent: (address: string) => string, footer:
 *   HTMLElement }} request
 */
function mailRequest({ route, title, lead, submit, sent, footer }) {
  const page = entryPage();
  const email = emailInput({ value: rememberedEmail().get(), autofocus: true });

  async function onSubmit() {
    const address = normalizeEmail(email.value);
    await send("POST", route, { email: address });
    page.show(t("Check your inbox"), sent(address), backToLogin());
  }

  return page.show(
    title,
    lead,
    form({ submit, busy: t("Sending…"), onSubmit }, field(t("Email address"), email)),
    footer,
  );
}
