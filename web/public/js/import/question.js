/** @import { Question } from "./model.js" */
import { t } from "../i18n/i18n.js";
import { fill, h } from "../ui/dom.js";
import { field, form, input, select } from "../ui/form.js";
import { formPanel } from "../ui/settings-page.js";

/**
 * @param {Question} question
 * @param {(answer: string) => Promise<void>} onAnswer What it throws is shown in the form.
 */
export function questionForm({ topic, message, readings }, onAnswer) {
  if (topic === "password") {
    const password = input({ type: "password", required: true, autofocus: true });
    const options = { submit: t("Open the file"), busy: t("Decrypting…"), onSubmit: () => onAnswer(password.value) };
    return formPanel(t("Enter the file's password"), message, form(options, field(t("File password"), password)));
  }

  const sample = h("dl", { class: "tool-facts import-sample", "aria-live": "polite" });
  const choice = select(
    readings.map(({ value, label }) => [value, label]),
    undefined,
    { onchange: showSample },
  );
  function showSample() {
    const lines = readings[choice.selectedIndex].sample;
    fill(sample, ...lines.map(({ where, text }) => h("div", {}, h("dt", {}, where), h("dd", { class: "mono" }, text))));
  }
  showSample();
  const options = { submit: t("This looks correct"), onSubmit: () => onAnswer(choice.value) };
  return formPanel(t("How should the file be read?"), message, form(options, field(t("Read it as"), choice), sample));
}
