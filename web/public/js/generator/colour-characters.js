import { h } from "../ui/dom.js";

/** A password with its digits and symbols in colours of their own, so that 0 and O differ. @param {string} text */
export function colourCharacters(text) {
  return (text.match(/\d+|[\p{P}\p{S}]+|[^\d\p{P}\p{S}]+/gu) ?? []).map((run) => {
    if (/^\d/.test(run)) return h("span", { class: "digits" }, run);
    return /^[\p{P}\p{S}]/u.test(run) ? h("span", { class: "symbols" }, run) : run;
  });
}
