// Everything that the web vault keeps in the browser between visits is in this file. None of it decrypts anything.

/** Marker in the user agent, name, and the protocol's device type. Order matters: most browsers claim to be Chrome. */
const BROWSERS = /** @type {const} */ ([
  ["Firefox/", "Firefox", 10],
  ["OPR/", "Opera", 11],
  ["Edg/", "Edge", 12],
  ["Chrome/", "Chrome", 9],
  ["Safari/", "Safari", 17],
]);
const UNKNOWN_BROWSER = /** @type {const} */ (["", "Browser", 14]);

/**
 * A value in localStorage. Where the browser blocks storage, it lasts as long as the page.
 * @param {string} name
 */
export function stored(name) {
  // Vaults under different sub-paths share one origin, and so one localStorage.
  // The admin console's page says where its vault is, to share that vault's preferences.
  const vault = new URL(globalThis.document?.documentElement.dataset.vault ?? ".", location.href);
  const key = `fidovault:${vault.pathname}:${name}`;
  return {
    get() {
      try {
        return localStorage.getItem(key) ?? "";
      } catch {
        return unsaved.get(key) ?? "";
      }
    },
    /** @param {string} value Empty text removes it. */
    set(value) {
      try {
        if (value) localStorage.setItem(key, value);
        else localStorage.removeItem(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };
}

/** @type {Map<string, string>} */
const unsaved = new Map();

/** @param {"language" | "theme" | "lock"} name */
export const preference = (name) => stored(`preference:${name}`);

export const rememberedEmail = () => stored("email");

/** @param {string} email The account whose second step this browser may skip. */
export const rememberToken = (email) => stored(`remember:${email}`);

/** The fields by which a login names this browser. */
export function deviceFields() {
  const identifier = stored("device");
  const deviceIdentifier = identifier.get() || crypto.randomUUID();
  identifier.set(deviceIdentifier);
  const [, deviceName, type] = BROWSERS.find(([marker]) => navigator.userAgent.includes(marker)) ?? UNKNOWN_BROWSER;
  return { deviceIdentifier, deviceName, deviceType: String(type) };
}
