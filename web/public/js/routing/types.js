// What the router gives to a screen, and what it needs to know about one.

/** @import { Session } from "../session/session.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Group } from "../ui/navigation.js" */

/**
 * @typedef {object} ScreenContext
 * @property {URLSearchParams} params The query after the hash.
 * @property {Record<string, string>} pathParams What stands for each `:name` in the route's path.
 * @property {AbortSignal} signal Aborts when the user leaves the screen, or the vault locks.
 * @property {(listener: (params: URLSearchParams) => void) => void} onParams Keeps the screen when only the query changes.
 * @property {(address: string) => void} redirect Leaves no trace of the old address in the history.
 */

/**
 * @typedef {object} Guest
 * @property {Session | null} session
 * @property {string} requestedAddress The private address that the guest asked for, or "".
 * @property {(session: Session, destination?: string) => void} onLogIn
 */

/** @typedef {ScreenContext & Guest} PublicContext */
/** @typedef {ScreenContext & { session: Session, onLogOut: () => void }} PrivateContext */
/**
 * @typedef {{ path: string, title: string, screen: (context: PublicContext) => HTMLElement, guestsOnly?: boolean }}
 *   PublicRoute
 */

/**
 * @typedef {object} PrivateRoute
 * @property {string} path
 * @property {string} title In English.
 * @property {(context: PrivateContext) => HTMLElement} screen
 * @property {IconName} [icon]
 * @property {Group} [group]
 * @property {boolean} [hidden] Left out of the navigation, as is any path with a parameter.
 */

export {};
