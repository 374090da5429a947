import { field, input } from "../ui/form.js";

const MINIMUM_LENGTH = 12;

/** The fields for choosing a master password, checked by the browser's own form validation. */
export function newPasswordFields() {
  const password = input({ type: "password", autocomplete: "new-password", required: true });
  const confirmation = input({ type: "password", autocomplete: "new-password", required: true });
  const hint = input({ maxlength: 50 });

  function validate() {
    const tooShort = [...password.value].length < MINIMUM_LENGTH;
    const givesItAway = !tooShort && hint.value.toLowerCase().includes(password.value.toLowerCase());
    password.setCustomValidity(tooShort ? `Use at least ${MINIMUM_LENGTH} characters.` : "");
    confirmation.setCustomValidity(confirmation.value === password.value ? "" : "The two passwords differ.");
    hint.setCustomValidity(givesItAway ? "The hint must not contain the password." : "");
  }
  for (const control of [password, confirmation, hint]) control.addEventListener("input", validate);

  const fields = [
    field("Master password", password, `At least ${MINIMUM_LENGTH} characters. Nobody can reset it for you.`),
    field("Confirm master password", confirmation),
    field("Password hint (optional)", hint, "Not encrypted, so keep it vague."),
  ];
  return { password, hint, fields };
}
