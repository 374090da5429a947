/** @import { Session } from "./session.js" */
/** @import { Level } from "./step-up.js" */

import { t } from "../i18n/i18n.js";
import { confirmDialog, openDialog } from "../ui/dialog.js";
import { field, input } from "../ui/form.js";

/**
 * Opens above whatever the user is doing, and leaves that as it is.
 * @param {Session} session
 * @param {Level} level
 */
export async function askForLevel(session, level) {
  if (await (level === "key" ? askForKey(session) : askForProof(session))) return;
  throw new Error(
    level === "key"
      ? t("This was not done, because it needs your security key or passkey. Try again when you have one at hand.")
      : t("This was not done, because you did not confirm that it is you. Try again."),
  );
}

/** @param {Session} session */
function askForKey(session) {
  return confirmDialog({
    title: t("Use your security key"),
    text: t("A password is not enough for this. Use any security key or passkey of your account to continue."),
    submit: t("Use security key"),
    busy: t("Waiting for your key…"),
    icon: "securityKey",
    focusSubmit: true,
    onSubmit: (closed) => session.verifyKey(closed),
  });
}

/** @param {Session} session */
async function askForProof(session) {
  // If the list does not load, the password still works.
  const hasPasskeys = session.prefersPasskey || (await session.hasPasskeys().catch(() => false));
  const password = input({
    type: "password",
    autocomplete: "current-password",
    required: true,
    autofocus: !session.prefersPasskey,
  });
  const help = session.passwordProblem === "temporary" ? t("Enter the temporary password, not the new one.") : "";

  async function withPassword() {
    const { hash } = await session.masterKeyFor(password.value);
    await session.send("POST", "api/accounts/verify-password", { masterPasswordHash: hash });
  }

  return openDialog(
    {
      title: t("Confirm that it is you"),
      lead: t("This change needs a recent confirmation. It continues as soon as you have given one."),
      submit: t("Continue"),
      busy: t("Checking…"),
      quiet: session.prefersPasskey,
      onSubmit: withPassword,
      alternative: hasPasskeys && {
        submit: t("Confirm with a passkey"),
        busy: t("Waiting for your passkey…"),
        icon: "passkey",
        quiet: !session.prefersPasskey,
        focusSubmit: session.prefersPasskey,
        onSubmit: (signal) => session.verifyPasskey({ signal }),
      },
    },
    field(t("Master password"), password, help),
  );
}
