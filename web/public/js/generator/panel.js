/** @import { Vault } from "../vault/vault.js" */
/** @import { Options } from "./options.js" */
import { stored } from "../browser/storage.js";
import { fetchWords } from "../crypto/word-list.js";
import { phrase, t } from "../i18n/i18n.js";
import { copyButton, iconButton } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { badge, errorText, notice } from "../ui/feedback.js";
import { checkbox, field, input, radios } from "../ui/form.js";
import { Policy, policiesInForce } from "../vault/policies.js";
import { colourCharacters } from "./colour-characters.js";
import { generatePassphrase, generatePassword } from "./generate.js";
import { policyRequirements, RANGES, resolveOptions } from "./options.js";

/** @type {[leastBits: number, label: string, tone: "good" | "warning" | "bad"][]} */
const STRENGTHS = [
  [75, phrase("Strong"), "good"],
  [50, phrase("Fair"), "warning"],
  [0, phrase("Weak"), "bad"],
];

/** Asks for a new password. @param {Vault} vault @returns {Promise<string>} Empty if the user cancels. */
export async function askForPassword(vault) {
  const panel = generatorPanel(vault);
  const labels = { title: t("Generator"), submit: t("Use this password"), onSubmit: panel.result };
  return (await openDialog(labels, panel.element)) ? panel.result() : "";
}

/** @param {Vault} vault */
export function generatorPanel(vault) {
  const requirements = policyRequirements(policiesInForce(vault, Policy.generator));
  const remembered = stored("generator");
  let options = resolveOptions(readOptions(remembered.get()), requirements);
  /** @type {Promise<string[]> | undefined} */
  let words;
  let result = Promise.resolve("");

  const output = h("output", { class: "mono", translate: "no", "aria-label": t("Generated password") });
  const strength = h("div", { class: "cluster help" });
  /** @type {[name: string, control: HTMLInputElement][]} */
  const controls = [];

  /** @param {Options} chosen */
  async function draw(chosen) {
    if (chosen.kind !== "passphrase") return generatePassword(chosen);
    words ??= fetchWords();
    return generatePassphrase(chosen, await words);
  }

  function generate() {
    const drawn = draw(options);
    const mine = drawn.then(({ text }) => text);
    result = mine;
    mine.then(
      async (text) => {
        const { bits } = await drawn;
        if (result !== mine) return;
        const [, label, tone] = STRENGTHS.find(([least]) => bits >= least) ?? STRENGTHS[0];
        fill(output, ...colourCharacters(text));
        fill(strength, badge(t(label), tone), t("{count} bits of randomness", { count: bits }));
      },
      (error) => {
        words = undefined;
        fill(output);
        fill(strength, notice("error", errorText(error)));
      },
    );
  }

  /** @param {Partial<Options>} change */
  function apply(change) {
    options = resolveOptions({ ...options, ...change }, requirements);
    for (const [name, control] of controls) {
      const value = options[name];
      if (control.type === "checkbox") control.checked = value;
      else control.value = value;
    }
    forPasswords.hidden = options.kind === "passphrase";
    forPassphrases.hidden = !forPasswords.hidden;
    generate();
  }

  /** @param {string} name @param {HTMLInputElement} control */
  function bind(name, control) {
    controls.push([name, control]);
    // A number is taken once it is whole: the 3 of 32 would be raised to the least length.
    control.addEventListener(control.type === "number" ? "change" : "input", () => {
      const value = name in RANGES ? Number(control.value) : control.value;
      apply({ [name]: control.type === "checkbox" ? control.checked : value });
      remembered.set(JSON.stringify(options));
    });
    return control;
  }

  /** @param {string} name @param {string} type @param {string} [label] */
  function numeric(name, type, label) {
    const [least, max] = RANGES[name];
    return bind(name, h("input", { type, min: Math.max(least, requirements[name] ?? 0), max, "aria-label": label }));
  }

  /** @param {string} name @param {string} label */
  function toggle(name, label) {
    const { control, element } = checkbox(label);
    bind(name, control).disabled = Boolean(requirements[name]);
    return element;
  }

  /** @param {string} name @param {string} label */
  const slider = (name, label) =>
    h("div", { class: "slider" }, field(label, numeric(name, "number")), numeric(name, "range", label));

  const forPasswords = h(
    "div",
    { class: "stack" },
    slider("length", t("Length")),
    h(
      "div",
      { class: "switches" },
      toggle("upper", "A–Z"),
      toggle("lower", "a–z"),
      toggle("digits", "0–9"),
      toggle("symbols", "!@#$%^&*"),
    ),
    h(
      "div",
      { class: "pair" },
      field(t("Minimum digits"), numeric("minDigits", "number")),
      field(t("Minimum symbols"), numeric("minSymbols", "number")),
    ),
    toggle("avoidAmbiguous", t("Avoid characters that look alike")),
  );
  const forPassphrases = h(
    "div",
    { class: "stack" },
    slider("words", t("Words")),
    field(t("Separator"), bind("separator", input({ maxlength: 3, class: "mono" }))),
    toggle("capitalize", t("Capitalize the words")),
    toggle("includeNumber", t("Include a digit")),
  );
  const kinds = [
    { value: "password", label: t("Characters") },
    { value: "passphrase", label: t("Passphrase") },
  ];
  const kind = radios(t("Kind"), kinds, options.kind);
  kind.element.classList.add("pair");
  kind.element.addEventListener("change", () => {
    apply({ kind: kind.value });
    remembered.set(JSON.stringify(options));
  });
  apply({});

  const buttons = [iconButton("refresh", t("Generate another"), generate), copyButton(t("password"), () => result)];
  const element = h(
    "div",
    { class: "stack generator" },
    h("div", { class: "generated" }, output, ...buttons),
    strength,
    Object.keys(requirements).length > 0 && notice("info", t("An organization's policy sets some of these options.")),
    !requirements.kind && kind.element,
    forPasswords,
    forPassphrases,
  );
  return { element, result: () => result };
}

/** @param {string} text @returns {Partial<Options>} */
function readOptions(text) {
  try {
    return JSON.parse(text);
  } catch {
    return {};
  }
}
