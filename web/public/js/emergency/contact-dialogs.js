/** @import { Relationship, View } from "./relationships.js" */

import { fromBase64 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";
import { withFingerprints } from "../session/key-recipients.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { notice } from "../ui/feedback.js";
import { emailInput, field, input, radios } from "../ui/form.js";
import { secretText } from "../ui/secret-text.js";
import { Access, relationshipPath } from "./relationships.js";

const DEFAULT_WAIT_DAYS = 7;

/** @param {View} view @param {Relationship} [relationship] */
function accessFields({ mail }, relationship) {
  /** @type {{ value: number, label: string, help: string }[]} */
  const kinds = [
    {
      value: Access.view,
      label: t("View"),
      help: t("The contact can read your personal items and their attachments."),
    },
    {
      value: Access.takeOver,
      label: t("Take over"),
      help: t("The contact can set a new master password for your account."),
    },
  ];
  const kind = radios(t("Access"), kinds, relationship?.type);
  const wait = input({
    type: "number",
    min: 1,
    max: 365,
    required: true,
    value: relationship?.waitTimeDays ?? DEFAULT_WAIT_DAYS,
  });
  return {
    fields: [
      kind.element,
      field(t("Waiting time in days"), wait, t("You have this long to reject a request.")),
      !mail &&
        notice(
          "warning",
          t("This server does not send email, so you are not notified of a request. Choose a long waiting time."),
        ),
    ],
    read: () => ({ type: kind.value, waitTimeDays: Number(wait.value) }),
  };
}

/** @param {View} view */
export function inviteContact(view) {
  const email = emailInput({ autocomplete: "off", autofocus: true });
  const help = view.mail
    ? t("They get a link that works for five days.")
    : t("Tell them to open Emergency access in their settings, where they will find the invitation.");
  const access = accessFields(view);
  function onSubmit() {
    const invitation = { email: email.value.trim(), ...access.read() };
    return view.applyChange(
      view.session.send("POST", "api/emergency-access/invite", invitation),
      t("The contact was invited"),
    );
  }
  return openDialog(
    { title: t("Add an emergency contact"), submit: t("Invite"), onSubmit },
    field(t("Email address"), email, help),
    ...access.fields,
  );
}

/** @param {View} view @param {Relationship} relationship */
export function editContact(view, relationship) {
  const access = accessFields(view, relationship);
  const onSubmit = () =>
    view.applyChange(
      view.session.send("PUT", relationshipPath(relationship), access.read()),
      t("The contact was saved"),
    );
  return openDialog(
    { title: t("Access for {email}", { email: relationship.email }), submit: t("Save"), onSubmit },
    ...access.fields,
  );
}

/**
 * The vault's key goes to the very public key whose phrase is shown.
 * @param {View} view
 * @param {Relationship} relationship
 */
export async function confirmContact({ session, signal, applyChange }, relationship) {
  const { id, email, granteeId } = relationship;
  const { publicKey } = await session.send("GET", `api/users/${encodeURIComponent(granteeId)}/public-key`);
  const [{ fingerprint }] = await withFingerprints([{ id, ownerId: granteeId, name: email, publicKey }]);
  if (signal.aborted) return;
  async function onSubmit() {
    const key = await session.userKey.wrapFor(fromBase64(publicKey));
    await applyChange(
      session.send("POST", relationshipPath(relationship, "confirm"), { key }),
      t("The contact was confirmed"),
    );
  }
  await openDialog(
    { title: t("Confirm {email}", { email }), submit: t("Confirm"), onSubmit },
    h("p", { class: "muted" }, t("Ask them, in person or by phone, for the fingerprint phrase in their settings.")),
    secretText(t("Fingerprint phrase"), fingerprint),
    notice(
      "warning",
      t("Confirm only if the phrases are the same. Otherwise your vault's key could go to someone else."),
    ),
  );
}
