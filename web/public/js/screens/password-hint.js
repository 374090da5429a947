import { rememberedEmail } from "../account/device.js";
import { send } from "../api/http.js";
import { normalizeEmail } from "../crypto/master-key.js";
import { backToLogin, entryPage } from "../ui/entry-page.js";
import { emailInput, field, form } from "../ui/form.js";

export function passwordHintScreen() {
  const page = entryPage();
  const email = emailInput({ value: rememberedEmail().get(), autofocus: true });

  async function onSubmit() {
    const address = normalizeEmail(email.value);
    await send("POST", "api/accounts/password-hint", { email: address });
    page.show("Check your inbox", `If ${address} has an account here, its hint is on the way.`, backToLogin());
  }

  return page.show(
    "Get your password hint",
    "Nobody can reset a master password, but we can mail you the hint that you chose.",
    form({ submit: "Send hint", busy: "Sending…", onSubmit }, field("Email address", email)),
    backToLogin(),
  );
}
