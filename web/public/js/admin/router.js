/** @import { IconName } from "../ui/icons.js" */
/** @import { ConsoleSession } from "./session.js" */

import { phrase, t } from "../i18n/i18n.js";
import { findRoute, parseAddress } from "../routing/addresses.js";
import { appShell } from "../ui/app-shell.js";
import { closeDialogs } from "../ui/dialog.js";
import { focusFirst, h } from "../ui/dom.js";
import { toast, toastError } from "../ui/feedback.js";
import { icon } from "../ui/icons.js";
import { keysScreen } from "./keys.js";
import { logScreen } from "./log.js";
import { loginScreen } from "./login-screen.js";
import { organizationsScreen } from "./organizations.js";
import { overviewScreen } from "./overview.js";
import { userScreen } from "./user.js";
import { usersScreen } from "./users.js";

/** @typedef {{ session: ConsoleSession, params: URLSearchParams, pathParams: Record<string, string> }} ScreenContext */

/** Those with an icon are in the navigation.
 * @type {{ path: string, title: string, icon?: IconName, screen: (context: ScreenContext) => HTMLElement }[]} */
const ROUTES = [
  { path: "/overview", title: phrase("Overview"), icon: "pulse", screen: overviewScreen },
  { path: "/users", title: phrase("Users"), icon: "people", screen: usersScreen },
  { path: "/users/:user", title: phrase("Users"), screen: userScreen },
  { path: "/organizations", title: phrase("Organizations"), icon: "building", screen: organizationsScreen },
  { path: "/keys", title: phrase("Keys"), icon: "securityKey", screen: keysScreen },
  { path: "/log", title: phrase("Log"), icon: "list", screen: logScreen },
];

/**
 * Shows the screen that the address names, or the login screen if there is no session.
 * @param {HTMLElement} root
 */
export function startConsole(root) {
  /** @type {ConsoleSession | null} */
  let session = null;
  let lifetime = new AbortController();

  /** @param {ConsoleSession} started */
  function onLogIn(started) {
    session = started;
    started.addEventListener("expired", () => {
      if (session !== started) return;
      forget();
      toast(t("Your admin console session has ended. Log in again."), "info");
    });
    show();
  }

  function onLogOut() {
    session?.leave().catch(toastError);
    forget();
  }

  function forget() {
    session = null;
    show();
  }

  function show() {
    lifetime.abort();
    lifetime = new AbortController();
    closeDialogs();
    if (!session) return mount(loginScreen(lifetime.signal, onLogIn));
    const { path, params } = parseAddress(location.hash.slice(1));
    const { route, pathParams } = findRoute(ROUTES, path) ?? { route: ROUTES[0], pathParams: {} };
    const frame = { links: navigation(route.path), email: session.email, onLogOut };
    mount(appShell(frame, route.screen({ session, params, pathParams })), t(route.title));
  }

  /** @param {HTMLElement} page @param {string} [title] */
  function mount(page, title) {
    document.title = [title, t("Admin console"), "fidovault"].filter(Boolean).join(" · ");
    root.replaceChildren(page);
    focusFirst(page);
  }

  window.addEventListener("hashchange", show);
  show();
}

/** @param {string} current */
function navigation(current) {
  const links = ROUTES.map(({ path, title, icon: iconName }) => {
    const props = { href: `#${path}`, "aria-current": current.startsWith(path) && "page" };
    return iconName && h("li", {}, h("a", props, icon(iconName), t(title)));
  });
  return h(
    "nav",
    { "aria-label": t("Main") },
    h("p", { class: "console-name" }, t("Admin console")),
    h("ul", { class: "groups" }, ...links),
  );
}
