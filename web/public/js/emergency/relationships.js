/** @import { Session } from "../session/session.js" */
import { plural, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { table } from "../ui/table.js";

export const Status = /** @type {const} */ ({ invited: 0, accepted: 1, confirmed: 2, requested: 3, approved: 4 });

export const Access = /** @type {const} */ ({ view: 0, takeOver: 1 });

export const EMERGENCY_PATH = "/emergency-access";

/**
 * The relationship between a grantor and an emergency contact. The name and address are those of the other party.
 * @typedef {object} Relationship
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
 * @property {(change: Promise<unknown>, message: string) => Promise<void>} applyChange
 *   Waits for the change, then reloads the lists.
 */

/** @param {{ id: string }} relationship @param {string[]} rest */
export function relationshipPath({ id }, ...rest) {
  return ["api/emergency-access", ...[id, ...rest].map(encodeURIComponent)].join("/");
}

/** @param {Session} session @param {"trusted" | "granted"} side @returns {Promise<Relationship[]>} */
export async function listRelationships(session, side) {
  return (await session.send("GET", `api/emergency-access/${side}`)).data;
}

/** @param {number} days */
export const waitText = (days) => plural(days, "{count} day", "{count} days");

/**
 * @param {string} label
 * @param {Relationship[]} relationships
 * @param {(relationship: Relationship) => HTMLElement} status
 * @param {(relationship: Relationship) => { steps: HTMLElement[], menu: HTMLElement }} actions
 */
export function relationshipTable(label, relationships, status, actions) {
  /** @param {Relationship} relationship */
  function access({ type, waitTimeDays }) {
    const wait = waitText(waitTimeDays);
    return type === Access.view ? t("View, after {wait}", { wait }) : t("Take over, after {wait}", { wait });
  }
  /** @param {Relationship} relationship */
  const person = ({ name, email }) => [h("strong", {}, email), h("p", { class: "help" }, name)];
  return table(
    label,
    [
      { title: t("Person"), kind: "main", cell: ({ relationship }) => person(relationship) },
      { title: t("Access"), cell: ({ relationship }) => access(relationship) },
      {
        title: t("Status"),
        cell: ({ relationship, steps }) => [
          status(relationship),
          steps.length > 0 && h("div", { class: "cluster relationship-steps" }, ...steps),
        ],
      },
      { title: t("Actions"), kind: "actions", cell: ({ menu }) => menu },
    ],
    relationships.map((relationship) => ({ relationship, ...actions(relationship) })),
  );
}
