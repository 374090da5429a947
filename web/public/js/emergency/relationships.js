/** @import { Session } from "../session/session.js" */
import { plural, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { table } from "../ui/table.js";

export const Status = /** @type {const} */ ({ invited: 0, accepted: 1, confirmed: 2, requested: 3, approved: 4 });

export const Access = /** @type {const} */ ({ view: 0, takeOver: 1 });

export const EMERGENCY_PATH = "/emergency-access";

/**
 * What joins an owner and a contact. The name and address are those of the other party.
 * @typedef {object} Tie
 * @property {string} id
 * @property {string} granteeId
 * @property {string} email
 * @property {string | null} name
 * @property {number} status
 * @property {number} type
 * @property {number} waitTimeDays
 */

/**
 * @typedef {object} View
 * @property {Session} session
 * @property {AbortSignal} signal
 * @property {boolean} mail Whether the server sends mail.
 * @property {(change: Promise<unknown>, news: string) => Promise<void>} report Shows the lists anew after a change.
 */

/** @param {{ id: string }} tie @param {string[]} rest */
export function tiePath({ id }, ...rest) {
  return ["api/emergency-access", ...[id, ...rest].map(encodeURIComponent)].join("/");
}

/** @param {Session} session @param {"trusted" | "granted"} side @returns {Promise<Tie[]>} */
export async function listTies(session, side) {
  return (await session.send("GET", `api/emergency-access/${side}`)).data;
}

/** @param {number} days */
export const waitText = (days) => plural(days, "{count} day", "{count} days");

/**
 * @param {string} label
 * @param {Tie[]} ties
 * @param {(tie: Tie) => HTMLElement} status
 * @param {(tie: Tie) => { steps: HTMLElement[], menu: HTMLElement }} actions
 */
export function tieTable(label, ties, status, actions) {
  /** @param {Tie} tie */
  function terms({ type, waitTimeDays }) {
    const wait = waitText(waitTimeDays);
    return type === Access.view ? t("View, after {wait}", { wait }) : t("Take over, after {wait}", { wait });
  }
  /** @param {Tie} tie */
  const person = ({ name, email }) => [h("strong", {}, email), h("p", { class: "help" }, name)];
  return table(
    label,
    [
      { title: t("Person"), kind: "main", cell: ({ tie }) => person(tie) },
      { title: t("Access"), cell: ({ tie }) => terms(tie) },
      {
        title: t("Status"),
        cell: ({ tie, steps }) => [status(tie), steps.length > 0 && h("div", { class: "cluster tie-steps" }, ...steps)],
      },
      { title: t("Actions"), kind: "actions", cell: ({ menu }) => menu },
    ],
    ties.map((tie) => ({ tie, ...actions(tie) })),
  );
}
