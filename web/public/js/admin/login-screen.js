/** @import { ConsoleSession } from "./session.js" */
import { rememberedEmail } from "../browser/storage.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { emailInput, field, form, input, orDivider } from "../ui/form.js";
import { LatestTask } from "../ui/latest-task.js";
import { answerChallenge, challengeByPassword, logInWithPasskey } from "./session.js";

/** @param {AbortSignal} signal @param {(session: ConsoleSession) => void} onLogIn */
export function loginScreen(signal, onLogIn) {
  const email = emailInput({ value: rememberedEmail().get() });
  const password = input({ type: "password", autocomplete: "current-password", required: true });
  // A browser runs one WebAuthn request at a time.
  const requests = new LatestTask(signal);

  async function withPassword() {
    const options = await challengeByPassword(email.value, password.value);
    onLogIn(await answerChallenge(options, requests.next()));
  }

  return entryPage().show(
    t("Admin console"),
    t("This page is for the server's admins. You need your passkey or security key each time you log in."),
    form({
      submit: t("Enter with a passkey"),
      busy: t("Waiting for your passkey…"),
      icon: "passkey",
      focusSubmit: true,
      onSubmit: async () => onLogIn(await logInWithPasskey(requests.next())),
    }),
    orDivider(),
    form(
      {
        submit: t("Enter with a security key"),
        busy: t("Touch your key when it blinks…"),
        icon: "securityKey",
        quiet: true,
        onSubmit: withPassword,
      },
      field(t("Email address"), email),
      field(t("Master password"), password),
    ),
    entryLinks(h("a", { href: "../" }, t("Go to the web vault"))),
  );
}
