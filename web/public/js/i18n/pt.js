import admin from "./pt/admin.js";
import login from "./pt/login.js";
import portal from "./pt/portal.js";
import security from "./pt/security.js";
import settings from "./pt/settings.js";
import sharing from "./pt/sharing.js";
import shell from "./pt/shell.js";
import sso from "./pt/sso.js";
import tools from "./pt/tools.js";
import vault from "./pt/vault.js";

/** @type {Record<string, string>} */
export default {
  ...shell,
  ...login,
  ...security,
  ...settings,
  ...vault,
  ...tools,
  ...sharing,
  ...portal,
  ...sso,
  ...admin,
};
