/** @import { Person, Portal } from "./portal.js" */
import { t } from "../i18n/i18n.js";
import { copyButton } from "../ui/buttons.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { field, input } from "../ui/form.js";
import { loaded } from "../ui/loaded.js";

/**
 * For a server without mail, where the inviter passes the links on.
 * @param {Portal} portal
 * @param {Person[]} invited
 */
export function showLinks(portal, invited) {
  async function issue() {
    const fields = [];
    for (const { id, email } of invited) {
      const { link } = await portal.send("POST", `/users/${id}/invitation-link`);
      const control = input({ readonly: true, value: link });
      fields.push(field(email, control));
      control.after(copyButton(t("the link for {email}", { email }), link));
    }
    return fields;
  }

  const text = t(
    "This server does not send email, so give each link to its recipient yourself. A link works once, for seven days, and only for that address. Earlier links no longer work.",
  );
  return showDialog(
    { title: t("Invitation links") },
    h("p", { class: "muted" }, text),
    loaded(issue, (fields) => fields).element,
  );
}
