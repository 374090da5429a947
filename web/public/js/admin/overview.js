/** @import { BackupStatus } from "./backup.js" */
/** @import { ScreenContext } from "./router.js" */
import { phrase, t } from "../i18n/i18n.js";
import { loaded } from "../ui/loaded.js";
import { widePage } from "../ui/settings-page.js";
import { backupSection } from "./backup.js";
import { doctorSection } from "./doctor.js";
import { facts, section, tiles } from "./widgets.js";

/**
 * @typedef {object} Overview
 * @property {string} version
 * @property {"sqlite" | "postgres" | "sqlserver"} database
 * @property {"open" | "invite" | "closed"} signups
 * @property {boolean} mail
 * @property {number} accounts
 * @property {number} organizations
 * @property {number} compromised
 * @property {BackupStatus} backup
 */

const DATABASES = { sqlite: "SQLite", postgres: "PostgreSQL", sqlserver: "SQL Server" };
const SIGNUPS = { open: phrase("Open to anyone"), invite: phrase("By invitation"), closed: phrase("Closed to all") };

/** @param {ScreenContext} context */
export function overviewScreen({ session }) {
  const content = loaded(() => session.send("GET", "overview"), render);
  return widePage(t("Overview"), t("The current state of this server."), content.element, doctorSection(session));
}

/** @param {Overview} server */
function render(server) {
  return [
    tiles([
      { label: t("Users"), count: server.accounts, href: "#/users" },
      { label: t("Organizations"), count: server.organizations, href: "#/organizations" },
      { label: t("With a compromised key"), count: server.compromised, href: "#/keys", alarming: true },
    ]),
    section(
      t("Server"),
      facts([
        [t("Version"), server.version],
        [t("Database"), DATABASES[server.database]],
        [t("Sign-ups"), t(SIGNUPS[server.signups])],
        [t("Mail server"), server.mail ? t("In use") : t("Not configured")],
      ]),
    ),
    backupSection(server.backup),
  ];
}
