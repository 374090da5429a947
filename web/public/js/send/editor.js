/** @import { Session } from "../session/session.js" */
/** @import { Draft, Rules, Send } from "./sends.js" */

import { plural, t } from "../i18n/i18n.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { notice } from "../ui/feedback.js";
import { filePicker } from "../ui/files.js";
import { checkbox, field, input, NOT_BLANK, textarea } from "../ui/form.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { momentField, protectionFields } from "./option-fields.js";
import { SendType, saveSend } from "./sends.js";

/**
 * @param {Session} session
 * @param {Rules & { mail: boolean }} rules
 * @param {number} type
 * @param {Send} [send] Without it, a new one is made.
 * @returns {Promise<Send | undefined>} What was saved, once the dialog has closed.
 */
export async function editSend(session, rules, type, send) {
  const name = input({ ...NOT_BLANK, maxlength: 200, autofocus: true, value: send?.name });
  const content = type === SendType.text ? textFields(send) : fileFields(name, send);
  const protection = protectionFields(rules.mail, send?.stored);
  const notes = textarea({ rows: 1, value: send?.notes });
  const options = optionFields(rules, notes, send);
  let touched = false;
  /** @type {Send | undefined} */
  let saved;

  async function onSubmit() {
    const { password, ...audience } = protection.value;
    const settings = { ...audience, ...options.value };
    const draft = { settings, password, name: name.value.trim(), notes: notes.value, ...content.read() };
    saved = await withoutIdleLock(saveSend(session, draft, send));
  }

  const newTitle = type === SendType.text ? t("New text Send") : t("New file Send");
  const oninput = () => {
    touched = true;
  };
  const submitted = await openDialog(
    {
      title: send ? t("Edit Send") : newTitle,
      submit: t("Save"),
      busy: t("Saving…"),
      wide: true,
      onSubmit,
      hasUnsavedWork: () => touched,
    },
    h(
      "div",
      { class: "stack", oninput },
      field(t("Name"), name, t("Recipients see it too.")),
      ...content.fields,
      ...protection.fields,
      ...options.fields,
    ),
  );
  return submitted ? saved : undefined;
}

/** @typedef {{ fields: HTMLElement[], read: () => Pick<Draft, "text" | "file"> }} ContentFields */

/** @param {Send} [send] @returns {ContentFields} */
function textFields(send) {
  const text = textarea({ required: true, value: send?.text });
  // A text area rewrites line ends, so a text that was left alone is saved as it came.
  const untouched = text.value;
  const hidden = checkbox(t("Hide the text until the recipient shows it"), send?.stored.text?.hidden);
  return {
    fields: [field(t("Text to share"), text), hidden.element],
    read: () => ({
      text: { text: send && text.value === untouched ? send.text : text.value, hidden: hidden.control.checked },
    }),
  };
}

/**
 * @param {HTMLInputElement} name Takes the file's name, if it is empty.
 * @param {Send} [send]
 * @returns {ContentFields}
 */
function fileFields(name, send) {
  if (send) {
    const help = t("To share another file, make a new Send.");
    return { fields: [field(t("File"), input({ readonly: true, value: send.fileName }), help)], read: () => ({}) };
  }
  const picker = filePicker(t("File"), {
    onPick([file]) {
      name.value ||= file.name;
    },
  });
  picker.control.required = true;
  return { fields: [picker.element], read: () => ({ file: picker.control.files?.[0] }) };
}

/** @param {Rules} rules @param {HTMLTextAreaElement} notes @param {Send} [send] */
function optionFields({ mustShowEmail }, notes, send) {
  const stored = send?.stored;
  const deletion = momentField(
    { label: t("Deletion"), exactLabel: t("Deletion date"), help: t("At most 31 days from now.") },
    stored?.deletionDate,
  );
  const expiry = momentField(
    { label: t("Expiry"), exactLabel: t("Expiry date"), help: t("The link stops working."), optional: true },
    stored?.expirationDate,
  );
  const limit = input({ type: "number", min: 1, placeholder: t("No limit"), value: stored?.maxAccessCount ?? "" });
  const used = stored && plural(stored.accessCount, "Opened {count} time so far.", "Opened {count} times so far.");
  const hideEmail = checkbox(t("Hide my email address from recipients"), stored?.hideEmail);
  // A Send that hid the address before the policy was turned on can still be changed to show it.
  hideEmail.control.disabled = mustShowEmail && !stored?.hideEmail;
  const disabled = checkbox(t("Disable this Send, so that nobody can open it"), stored?.disabled);
  return {
    fields: [
      h("div", { class: "field-row" }, deletion.element, expiry.element),
      h(
        "div",
        { class: "field-row" },
        field(t("Maximum number of views"), limit, used),
        field(t("Private notes"), notes),
      ),
      hideEmail.element,
      disabled.element,
      mustShowEmail && notice("info", t("An organization's policy does not let you hide your email address.")),
    ],
    get value() {
      return {
        deletionDate: deletion.value,
        expirationDate: expiry.value || null,
        maxAccessCount: limit.value ? Number(limit.value) : null,
        hideEmail: hideEmail.control.checked,
        disabled: disabled.control.checked,
      };
    },
  };
}
