/** @import { Session } from "../session/session.js" */
import { listenToHub } from "./hub.js";

/** The protocol's kinds of notification, and `connected`, before which some may have been missed. */
export const NotificationType = /** @type {const} */ ({
  connected: -1,
  itemUpdated: 0,
  itemCreated: 1,
  loginDeleted: 2,
  folderDeleted: 3,
  itemsChanged: 4,
  vaultChanged: 5,
  organizationKeysChanged: 6,
  folderCreated: 7,
  folderUpdated: 8,
  itemDeleted: 9,
  settingsChanged: 10,
  loggedOut: 11,
  sendCreated: 12,
  sendUpdated: 13,
  sendDeleted: 14,
  loginRequested: 15,
  organizationsChanged: 17,
  organizationStatusChanged: 18,
  collectionSettingChanged: 19,
  policyChanged: 25,
});

/** A screen that ends the session itself, such as by changing the password, gets this long to say so its own way. */
const LOGOUT_GRACE_MS = 2000;

/** @type {WeakMap<Session, EventTarget>} */
const connections = new WeakMap();

/**
 * Calls `listener` for the server's notifications, also those that this page caused, until the session is locked.
 * All listeners share one connection.
 * @param {Session} session
 * @param {number[]} kinds
 * @param {(payload: Record<string, any>, kind: number) => unknown} listener The payload has `Id` where there is one.
 * @param {AbortSignal} [signal]
 */
export function onNotification(session, kinds, listener, signal) {
  if (session.locked) return;
  const notifications = connections.get(session) ?? connect(session);
  for (const kind of kinds) {
    notifications.addEventListener(String(kind), (event) => listener(/** @type {CustomEvent} */ (event).detail, kind), {
      signal,
    });
  }
}

/** @param {Session} session */
function connect(session) {
  const notifications = new EventTarget();
  const closed = new AbortController();
  const { signal } = closed;
  connections.set(session, notifications);

  function close() {
    connections.delete(session);
    closed.abort();
  }
  session.addEventListener("lockchange", () => session.locked && close(), { signal });
  session.addEventListener("expired", close, { signal });
  notifications.addEventListener(String(NotificationType.loggedOut), () => {
    close();
    setTimeout(() => session.dispatchEvent(new Event("expired")), LOGOUT_GRACE_MS);
  });

  /** @param {number} kind @param {object} detail */
  const dispatch = (kind, detail) => notifications.dispatchEvent(new CustomEvent(String(kind), { detail }));
  listenToHub({
    address: async () => `notifications/hub?access_token=${encodeURIComponent(await session.accessToken())}`,
    onConnect: () => dispatch(NotificationType.connected, {}),
    onMessage: ({ Type, Payload }) => dispatch(Type, Payload),
    signal,
  });
  return notifications;
}
