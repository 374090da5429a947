/** @import { Key } from "./accounts.js" */
/** @import { ScreenContext } from "./router.js" */
import { t } from "../i18n/i18n.js";
import { notice } from "../ui/feedback.js";
import { loaded } from "../ui/loaded.js";
import { widePage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { accountLink, FILTERS, lastTime, problemOf } from "./accounts.js";
import { section, tiles } from "./widgets.js";

/** @typedef {{ userId: string, email: string }} Owned */
/** @typedef {Owned & { organization: string, policy: string, revoked: boolean }} Shortfall */
/**
 * @typedef {{ counts: Record<string, number>, compromised: (Owned & Key)[], shortfalls: Shortfall[], cut: boolean }}
 *   Report
 */

const COUNTED = ["security-key", "passkey", "synced", "no-key", "password-only", "compromised"];

/** @param {ScreenContext} context */
export function keysScreen({ session }) {
  const content = loaded(() => session.send("GET", "keys"), render);
  return widePage(t("Keys"), t("Who has which kind of key, and who needs a better one."), content.element);
}

/** @param {Report} report */
function render({ counts, compromised, shortfalls, cut }) {
  return [
    tiles(
      COUNTED.map((filter) => ({
        label: t(FILTERS[filter]),
        count: counts[filter],
        href: `#/users?filter=${filter}`,
        alarming: filter === "compromised",
      })),
    ),
    cut &&
      notice(
        "warning",
        t("Only the first entries are shown. To list all of them, run “fidovault user keys” on the server."),
      ),
    section(t("Compromised keys"), compromisedTable(compromised)),
    section(t("Accounts that do not meet a policy"), shortfallTable(shortfalls)),
  ];
}

/** @param {Owned} row */
const owner = ({ userId, email }) => accountLink(userId, email);

/** @param {Report["compromised"]} keys */
function compromisedTable(keys) {
  if (keys.length === 0) return notice("info", t("No key is known to be compromised."));
  return table(
    t("Compromised keys"),
    [
      { title: t("Account"), kind: "main", cell: owner },
      { title: t("Key"), cell: ({ name, model }) => (model ? `${name} (${model})` : name) },
      { title: t("Problem"), cell: problemOf },
      { title: t("Last used"), cell: (key) => lastTime(key.lastUsed) },
    ],
    keys,
  );
}

/** @param {Shortfall[]} shortfalls */
function shortfallTable(shortfalls) {
  if (shortfalls.length === 0)
    return notice("info", t("Everyone meets the policies of the server and of their organizations."));
  /** @param {Shortfall} shortfall */
  function consequence({ organization, revoked }) {
    if (!organization) return t("Must set up an accepted second factor");
    return revoked ? t("Revoked") : t("Still a member");
  }
  return table(
    t("Accounts that do not meet a policy"),
    [
      { title: t("Account"), kind: "main", cell: owner },
      { title: t("Set by"), cell: ({ organization }) => organization || t("This server") },
      { title: t("Policy"), cell: ({ policy }) => (policy ? t(policy) : t("Second factors")) },
      { title: t("Status"), cell: consequence },
    ],
    shortfalls,
  );
}
