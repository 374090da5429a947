/** @import { PasswordRules } from "./rules.js" */

import { t } from "../i18n/i18n.js";
import { field, input } from "../ui/form.js";
import { firstUnmetRule, requirements, shortestAllowed } from "./rules.js";

/**
 * The fields for choosing a master password, checked by the browser's own form validation.
 * @param {PasswordRules} [rules] Those of the user's organizations.
 * @param {string} [label]
 */
export function newPasswordFields(rules = {}, label = t("Master password")) {
  const password = input({ type: "password", autocomplete: "new-password", required: true });
  const confirmation = input({ type: "password", autocomplete: "new-password", required: true });
  const hint = input({ maxlength: 50 });

  function validate() {
    const problem = firstUnmetRule(password.value, rules);
    const givesItAway = !problem && hint.value.toLowerCase().includes(password.value.toLowerCase());
    password.setCustomValidity(problem);
    confirmation.setCustomValidity(confirmation.value === password.value ? "" : t("The two passwords differ."));
    hint.setCustomValidity(givesItAway ? t("The hint must not contain the password.") : "");
  }
  for (const control of [password, confirmation, hint]) control.addEventListener("input", validate);

  const help = [
    t("At least {count} characters.", { count: shortestAllowed(rules) }),
    ...requirements(rules).map(({ text }) => text),
    t("Nobody can reset it for you."),
  ];
  const fields = [
    field(label, password, help.join(" ")),
    field(t("Confirm master password"), confirmation),
    field(t("Password hint (optional)"), hint, t("Not encrypted, so keep it vague.")),
  ];
  return { password, hint, fields };
}
