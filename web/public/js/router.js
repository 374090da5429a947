/** @import { Session } from "./account/session.js" */
/** @import { IconName } from "./ui/icons.js" */
import { LOGIN_ROUTE, PRIVATE_ROUTES, PUBLIC_ROUTES } from "./routes.js";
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
/** @typedef {Visit & { session: Session }} PrivateVisit */
/** @typedef {{ path: string, title: string, screen: (visit: PublicVisit) => HTMLElement, guestsOnly?: boolean }} PublicRoute */
/** @typedef {{ path: string, title: string, screen: (visit: PrivateVisit) => HTMLElement, icon: IconName }} PrivateRoute */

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
      session = null;
      show();
      toast("Your session has ended. Log in again.", "info");
    });
    show();
  }

  function onLogOut() {
    session?.revoke().catch(() => toast("Logged out here, but the server could not be told.", "alert"));
    session = null;
    redirect(LOGIN_ROUTE.path);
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
      const frame = { links: PRIVATE_ROUTES, currentPath: path, email: session.email, onLogOut };
      mount(privateRoute.title, appShell(frame, privateRoute.screen({ ...visit, session })));
    } else if (publicRoute && !(session && publicRoute.guestsOnly)) {
      mount(publicRoute.title, publicRoute.screen({ ...visit, onLogIn }));
    } else {
      redirect(session ? PRIVATE_ROUTES[0].path : LOGIN_ROUTE.path);
    }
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
