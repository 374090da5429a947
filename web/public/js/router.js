/** @import { Session } from "./account/session.js" */
/** @import { IconName } from "./ui/icons.js" */
import { ceremonyLog } from "./inspector/log.js";
import { LOGIN_ROUTE, PRIVATE_ROUTES, PUBLIC_ROUTES } from "./routes.js";
import { enrolmentScreen } from "./screens/enrolment.js";
import { unlockScreen } from "./screens/unlock.js";
import { appShell } from "./ui/app-shell.js";
import { closeDialogs } from "./ui/dialog.js";
import { focusFirst } from "./ui/dom.js";
import { toast } from "./ui/feedback.js";

/**
 * @typedef {object} Visit
 * @property {URLSearchParams} params The query after the hash.
 * @property {AbortSignal} signal Aborts when the user leaves the screen.
 * @property {(listener: (params: URLSearchParams) => void) => void} onParams Keeps the screen when only the query changes.
 */

/** @typedef {Visit & { onLogIn: (session: Session) => void }} PublicVisit */
/** @typedef {Visit & { session: Session, onLogOut: () => void }} PrivateVisit */
/** @typedef {{ path: string, title: string, screen: (visit: PublicVisit) => HTMLElement, guestsOnly?: boolean }} PublicRoute */

/**
 * @typedef {object} PrivateRoute
 * @property {string} path One below another route's path is left out of the navigation.
 * @property {string} title
 * @property {(visit: PrivateVisit) => HTMLElement} screen
 * @property {IconName} icon
 */

const NAVIGATION = PRIVATE_ROUTES.filter((route) => route.path === sectionOf(route.path));

/**
 * Shows the screen that the address names, now and whenever the address or the session changes.
 * @param {HTMLElement} root
 */
export function startRouter(root) {
  /** @type {Session | null} */
  let session = null;
  /** @type {{ path: string, left: AbortController, onParams?: (params: URLSearchParams) => void } | undefined} */
  let current;

  /** @param {Session} started */
  function onLogIn(started) {
    session = started;
    started.addEventListener("expired", () => {
      if (session !== started) return;
      forgetUser();
      show();
      toast("Your session has ended. Log in again.", "info");
    });
    started.addEventListener("lockchange", () => session === started && show());
    show();
  }

  function onLogOut() {
    session?.revoke().catch(() => toast("Logged out here, but the server could not be told.", "alert"));
    forgetUser();
    redirect(LOGIN_ROUTE.path);
  }

  function forgetUser() {
    session = null;
    ceremonyLog.clear();
  }

  /** Leaves no trace of the old address, which may hold a token, in the history. @param {string} path */
  function redirect(path) {
    history.replaceState(null, "", `#${path}`);
    show();
  }

  function show() {
    const { path, params } = readAddress();
    current?.left.abort();
    closeDialogs();
    /** @type {NonNullable<typeof current>} */
    const shown = { path, left: new AbortController() };
    current = shown;
    /** @type {Visit} */
    const visit = {
      params,
      signal: shown.left.signal,
      onParams: (listener) => Object.assign(shown, { onParams: listener }),
    };

    const privateRoute = PRIVATE_ROUTES.find((route) => route.path === path);
    // A guest logs in without the address changing, and so arrives where they were going.
    const publicRoute = privateRoute ? LOGIN_ROUTE : PUBLIC_ROUTES.find((route) => route.path === path);
    if (session && privateRoute) {
      showPrivate(privateRoute, { ...visit, session, onLogOut });
    } else if (publicRoute && !(session && publicRoute.guestsOnly)) {
      mount(publicRoute.title, publicRoute.screen({ ...visit, onLogIn }));
    } else {
      redirect(session ? PRIVATE_ROUTES[0].path : LOGIN_ROUTE.path);
    }
  }

  /** @param {PrivateRoute} route @param {PrivateVisit} visit */
  function showPrivate(route, visit) {
    const { email, mustEnrol, locked } = visit.session;
    if (locked) return mount("Unlock", unlockScreen(visit));
    if (mustEnrol) return mount("Protect your account", enrolmentScreen(visit));
    const onLock = () => visit.session.lock();
    const frame = { links: NAVIGATION, currentPath: sectionOf(route.path), email, onLock, onLogOut };
    return mount(route.title, appShell(frame, route.screen(visit)));
  }

  /** @param {string} title @param {HTMLElement} page */
  function mount(title, page) {
    document.title = `${title} · fidovault`;
    root.replaceChildren(page);
    focusFirst(page);
  }

  window.addEventListener("hashchange", () => {
    const { path, params } = readAddress();
    if (path === current?.path && current.onParams) current.onParams(params);
    else show();
  });
  show();
}

function readAddress() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path, params: new URLSearchParams(query.join("?")) };
}

/** @param {string} path */
function sectionOf(path) {
  return `/${path.split("/")[1]}`;
}
