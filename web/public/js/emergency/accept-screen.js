/** @import { PrivateContext } from "../routing/types.js" */
import { normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { linkButton } from "../ui/buttons.js";
import { notice, toast } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { formPanel, settingsPage } from "../ui/settings-page.js";
import { EMERGENCY_PATH, relationshipPath } from "./relationships.js";

const UUID = /^[\da-f-]{36}$/i;

/** Where the mailed invitation leads. @param {PrivateContext} context */
export function acceptEmergencyScreen(context) {
  return settingsPage(t("Emergency access"), t("You are invited to be an emergency contact."), content(context));
}

/** @param {PrivateContext} context */
function content({ session, params, redirect }) {
  const [id, token, email, name] = ["id", "token", "email", "name"].map((field) => params.get(field) ?? "");
  if (!UUID.test(id) || !token) return notice("error", t("The link is not complete. Copy all of it from the mail."));
  if (email && normalizeEmail(email) !== session.email) {
    return notice("error", t("This invitation is for {email}. Log out, and open the link again.", { email }));
  }
  async function onSubmit() {
    await session.send("POST", relationshipPath({ id }, "accept"), { token });
    redirect(EMERGENCY_PATH);
    toast(t("You accepted the invitation"));
  }
  return formPanel(
    t("Invitation from {name}", { name }),
    t("Once they have confirmed you, you can ask for access to their vault. They get no access to yours."),
    form({ submit: t("Accept"), secondary: linkButton(t("Not now"), `#${EMERGENCY_PATH}`), onSubmit }),
  );
}
