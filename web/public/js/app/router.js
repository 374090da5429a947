/** @import { Session } from "../session/session.js" */
/** @import { PrivateRoute, PrivateContext, ScreenContext } from "../routing/types.js" */

import { requiredPasswordScreen } from "../account/master-password-screen.js";
import { promptForLoginRequests } from "../device-login/prompt.js";
import { enrolmentScreen } from "../enrolment/screen.js";
import { t } from "../i18n/i18n.js";
import { unlockScreen } from "../login/unlock-screen.js";
import { findRoute, parseAddress } from "../routing/addresses.js";
import { recoveryReminder } from "../second-factors/recovery-code.js";
import { appShell } from "../ui/app-shell.js";
import { closeDialogs } from "../ui/dialog.js";
import { focusFirst } from "../ui/dom.js";
import { clearToasts, toast } from "../ui/feedback.js";
import { navigation } from "../ui/navigation.js";
import { lockWhenIdle } from "../vault/idle-lock.js";
import { ceremonyLog } from "../webauthn/inspector-log.js";
import { renamedRoute } from "./app-links.js";
import { LOGIN_ROUTE, PRIVATE_ROUTES, PUBLIC_ROUTES } from "./routes.js";

/**
 * Shows the screen that the address names, now and whenever the address or the session changes.
 * @param {HTMLElement} root
 */
export function startRouter(root) {
  /** @type {Session | null} */
  let session = null;
  let requestedAddress = "";
  /** @type {{ path: string, lifetime: AbortController, onParams?: (params: URLSearchParams) => void } | undefined} */
  let current;

  /** @param {Session} started @param {string} [destination] */
  function onLogIn(started, destination = requestedAddress) {
    forgetUser();
    session = started;
    started.addEventListener("expired", () => {
      if (session !== started) return;
      forgetUser();
      ceremonyLog.clear();
      show();
      requestedAddress = "";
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
    session
      ?.revoke()
      .catch(() =>
        toast(t("You are logged out in this browser, but the session could not be ended on the server."), "alert"),
      );
    forgetUser();
    ceremonyLog.clear();
    redirect(LOGIN_ROUTE.path);
  }

  function forgetUser() {
    const ended = session;
    session = null;
    requestedAddress = "";
    ended?.lock();
  }

  /** @param {string} address */
  function redirect(address) {
    history.replaceState(null, "", `#${address}`);
    show();
  }

  /** @returns {void} */
  function show() {
    const address = location.hash.slice(1);
    const { path, params } = parseAddress(address);
    const renamed = renamedRoute(path);
    if (renamed) return redirect(renamed);
    current?.lifetime.abort();
    closeDialogs();
    /** @type {NonNullable<typeof current>} */
    const shown = { path, lifetime: new AbortController() };
    current = shown;
    const { signal } = shown.lifetime;
    const asPrivate = findRoute(PRIVATE_ROUTES, path);
    const asPublic = findRoute(PUBLIC_ROUTES, path);
    /** @type {ScreenContext} */
    const context = {
      params,
      pathParams: (asPrivate ?? asPublic)?.pathParams ?? {},
      signal,
      onParams: (listener) => Object.assign(shown, { onParams: listener }),
      redirect: (next) => signal.aborted || redirect(next),
    };

    if (session && asPrivate) return mount(signal, ...privatePage(asPrivate.route, { ...context, session, onLogOut }));
    // A guest may go to sign-up or SSO first, and still arrives at the address that they requested.
    if (!asPublic && path.length > 1) requestedAddress = address;
    const route = asPrivate ? LOGIN_ROUTE : asPublic?.route;
    if (!route || (session && route.guestsOnly)) return redirect(session ? PRIVATE_ROUTES[0].path : LOGIN_ROUTE.path);
    return mount(signal, t(route.title), route.screen({ ...context, session, requestedAddress, onLogIn }));
  }

  /** @param {AbortSignal} lifetime @param {string} title @param {HTMLElement} page */
  function mount(lifetime, title, page) {
    // The screen redirected while it was built.
    if (lifetime.aborted) return;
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

/** @param {PrivateRoute} route @param {PrivateContext} context @returns {[title: string, page: HTMLElement]} */
function privatePage(route, context) {
  const { session, onLogOut } = context;
  if (session.locked) return [t("Unlock"), unlockScreen(context)];
  if (session.mustEnrol) return [t("Protect your account"), enrolmentScreen(context)];
  if (session.passwordProblem) return [t("Choose a new master password"), requiredPasswordScreen(context)];
  const frame = {
    links: navigation(PRIVATE_ROUTES, route),
    banner: recoveryReminder(session, context.signal),
    email: session.email,
    onLock: () => session.lock(),
    onLogOut,
  };
  return [t(route.title), appShell(frame, route.screen(context))];
}
