/** @import { Overview } from "./overview.js" */
/** @import { ConsoleSession } from "./session.js" */
import { t } from "../i18n/i18n.js";
import { copyButton } from "../ui/buttons.js";
import { openDialog, showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { checkbox, emailInput, field, input } from "../ui/form.js";

/** @param {ConsoleSession} session */
export async function invite(session) {
  /** @type {Overview} */
  const server = await session.send("GET", "overview");
  const email = emailInput({ required: false, autocomplete: "off", autofocus: true });
  const byMail = checkbox(t("Send the link to that address"), server.mail);
  let link = "";
  let mail = false;

  async function onSubmit() {
    mail = byMail.control.checked && email.value.trim() !== "";
    ({ link } = await session.send("POST", "invitations", { email: email.value, mail }));
  }

  const invited = await openDialog(
    { title: t("Invite someone"), submit: t("Create invitation"), onSubmit },
    field(t("Email address"), email, t("Leave it empty for a link that works for any address.")),
    server.mail && byMail.element,
  );
  if (!invited) return;
  const shown = input({ readonly: true, value: link, onfocus: () => shown.select() });
  const linkField = field(t("Invitation link"), shown, t("The link creates one account, and is valid for a week."));
  shown.after(copyButton(t("link"), link));
  const advice = mail
    ? t("The link was sent to {email}.", { email: email.value.trim() })
    : t("Give this link to the person you invite. It is not shown again.");
  await showDialog({ title: t("Invitation created") }, h("p", { class: "muted" }, advice), linkField);
}
