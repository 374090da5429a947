import { input } from "./form.js";

const CODE = { class: "mono", required: true, autofocus: true };

export const codeInput = () => input({ ...CODE, inputmode: "numeric", autocomplete: "one-time-code" });

/** A YubiKey is a keyboard: it types its code here and presses Enter. */
export const yubiKeyInput = () => input(CODE);
