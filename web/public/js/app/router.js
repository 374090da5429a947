/** @import { Session } from "../session/session.js" */
/** @import { PrivateRoute, PrivateVisit, Visit } from "../routing/types.js" */

import { requiredPasswordScreen } from "../account/master-password-screen.js";
import { promptForLoginRequests } from "../device-login/prompt.js";
import { enrolmentScreen } from "../enrolment/screen.js";
import { t } from "../i18n/i18n.js";
import { unlockScreen } from "../login/unlock-screen.js";
import { findRoute, parseAddress } from "../routing/addresses.js";
import { appShell } from "../ui/app-shell.js";
import { closeDialogs } from "../ui/dialog.js";
import { focusFirst } from "../ui/dom.js";
import { clearToasts, toast } from "../ui/feedback.js";
import { navigation } from "../ui/navigation.js";
import { lockWhenIdle } from "../vault/idle-lock.js";
import { ceremonyLog } from "../webauthn/inspector-log.js";
import { LOGIN_ROUTE, PRIVATE_ROUTES, PUBLIC_ROUTES } from "./routes.js";

/**
 * Shows the screen that the address names, now and whenever the address or the session changes.
 * @param {HTMLElement} root
 */
export function startRouter(root) {
  /** @type {Session | null} */
  let session = null;
  let wanted = "";
  /** @type {{ path: string, left: AbortController, onParams?: (params: URLSearchParams) => void } | undefined} */
  let current;

  /** @param {Session} started @param {string} [destination] */
  function onLogIn(started, destination = wanted) {
    forgetUser();
    session = started;
    started.addEventListener("expired", () => {
      if (session !== started) return;
      forgetUser();
      ceremonyLog.clear();
      show();
      wanted = "";
      toast(t("Your session has ended. Log in again."), "info");
    });
    started.addEventListener("lockchange", () => {
      if (session !== started) return;
      // A toast may name an item.
      clearToasts();
      show();
    });
    lockWhenIdle(started);
    promptForLoginRequests(started);
    if (destination) redirect(destination);
    else show();
  }

  function onLogOut() {
    session?.revoke().catch(() => toast(t("Logged out here, but the server could not be told."), "alert"));
    forgetUser();
    ceremonyLog.clear();
    redirect(LOGIN_ROUTE.path);
  }

  function forgetUser() {
    const ended = session;
    session = null;
    wanted = "";
    ended?.lock();
  }

  /** @param {string} address */
  function redirect(address) {
    history.replaceState(null, "", `#${address}`);
    show();
  }

  function show() {
    const address = location.hash.slice(1);
    const { path, params } = parseAddress(address);
    current?.left.abort();
    closeDialogs();
    /** @type {NonNullable<typeof current>} */
    const shown = { path, left: new AbortController() };
    current = shown;
    const { signal } = shown.left;
    const asPrivate = findRoute(PRIVATE_ROUTES, path);
    const asPublic = findRoute(PUBLIC_ROUTES, path);
    /** @type {Visit} */
    const visit = {
      params,
      pathParams: (asPrivate ?? asPublic)?.pathParams ?? {},
      signal,
      onParams: (listener) => Object.assign(shown, { onParams: listener }),
      redirect: (next) => signal.aborted || redirect(next),
    };

    if (session && asPrivate) return mount(signal, ...privatePage(asPrivate.route, { ...visit, session, onLogOut }));
    // A guest may stray to sign-up or SSO, and still arrives where they were going.
    if (!asPublic && path.length > 1) wanted = address;
    const route = asPrivate ? LOGIN_ROUTE : asPublic?.route;
    if (!route || (session && route.guestsOnly)) return redirect(session ? PRIVATE_ROUTES[0].path : LOGIN_ROUTE.path);
    return mount(signal, t(route.title), route.screen({ ...visit, session, wanted, onLogIn }));
  }

  /** @param {AbortSignal} left @param {string} title @param {HTMLElement} page */
  function mount(left, title, page) {
    // The screen redirected while it was built.
    if (left.aborted) return;
    document.title = `${title} · fidovault`;
    root.replaceChildren(page);
    page.querySelector(".subpages [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
    focusFirst(page);
  }

  window.addEventListener("hashchange", () => {
    const { path, params } = parseAddress(location.hash.slice(1));
    if (path === current?.path && current.onParams) current.onParams(params);
    else show();
  });
  show();
}

/** @param {PrivateRoute} route @param {PrivateVisit} visit @returns {[title: string, page: HTMLElement]} */
function privatePage(route, visit) {
  const { session, onLogOut } = visit;
  if (session.locked) return [t("Unlock"), unlockScreen(visit)];
  if (session.mustEnrol) return [t("Protect your account"), enrolmentScreen(visit)];
  if (session.passwordProblem) return [t("Choose a new master password"), requiredPasswordScreen(visit)];
  const frame = {
    links: navigation(PRIVATE_ROUTES, route),
    email: session.email,
    onLock: () => session.lock(),
    onLogOut,
  };
  return [t(route.title), appShell(frame, route.screen(visit))];
}
