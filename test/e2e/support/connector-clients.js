// How Bitwarden's apps open the connector pages and read their answers.
import { expect } from "@playwright/test";
import { createAccount } from "./account.js";
import { test as serverTest } from "./server.js";
import { VirtualKey } from "./virtual-key.js";

export const test = serverTest.extend({
  account: async ({ server }, use) => use(await createAccount(server)),
  /** Plugged into `page`, and registered with `account`. */
  key: async ({ page, account }, use) => use(await VirtualKey.register(page, account)),
  /** The request options of a login that waits for `key`. */
  options: async ({ account, key: _registered }, use) => use(await account.challenge()),
});

export const labels = { button: "Sicherheitsschlüssel lesen", waiting: "Warte zu 100 % auf den Schlüssel …" };

export const base64Json = (value) => Buffer.from(JSON.stringify(value)).toString("base64");

/** The query of the extension and the desktop app, whose texts end up percent-encoded twice. */
export function versionOneQuery(options, parent, overrides) {
  return new URLSearchParams({
    data: base64Json(options),
    parent: encodeURIComponent(parent),
    btnText: encodeURIComponent(labels.button),
    btnAwaitingInteractionText: encodeURIComponent(labels.waiting),
    v: "1",
    ...overrides,
  });
}

/** Opens an empty page of the vault's own origin. The web vault's pages allow no frames. */
export async function openSameOriginParent(page, server) {
  const url = `${server.url}/parent.html`;
  await page.route(url, (route) => route.fulfill({ contentType: "text/html", body: "<!doctype html><body>" }));
  await page.goto(url);
}

/** Puts the connector into the open page, with the apps' frame attributes and their checks on its messages. */
export async function embedConnector(page, server, options, overrides) {
  const src = `${server.url}/webauthn-connector.html?${versionOneQuery(options, page.url(), overrides)}`;
  await page.evaluate((src) => {
    const { origin } = new URL(src);
    window.received = [];
    window.addEventListener("message", (event) => {
      if (event.origin === origin && typeof event.data === "string") window.received.push(event.data.split("|"));
    });
    const frame = document.createElement("iframe");
    frame.sandbox = "allow-scripts allow-same-origin";
    frame.allow = `publickey-credentials-get ${origin}`;
    frame.height = "40";
    frame.src = src;
    document.body.append(frame);
    return new Promise((loaded) => frame.addEventListener("load", () => loaded()));
  }, src);

  const messages = () => page.evaluate(() => window.received);
  const frame = page.frameLocator("iframe");
  return {
    messages,
    button: frame.getByRole("button"),
    problem: frame.getByRole("alert"),
    send: (message) =>
      page.locator("iframe").evaluate((frame, message) => frame.contentWindow.postMessage(message, frame.src), message),
    /** Waits for the first message of a kind, and returns its text. */
    async receive(kind) {
      await expect.poll(messages).toContainEqual([kind, expect.any(String)]);
      return (await messages()).find(([received]) => received === kind)[1];
    },
  };
}

/** Has the open page frame the connector while claiming to be `parent`, which the browser must block. */
export async function expectFramingRefused(page, pageErrors, server, options, parent) {
  const blocked = page.waitForEvent("console", (message) => message.text().includes("frame-ancestors"));
  const connector = await embedConnector(page, server, options, { parent: encodeURIComponent(parent) });
  await blocked;
  expect(await connector.messages()).toEqual([]);
  expect(pageErrors.splice(0).filter((error) => !error.includes("frame-ancestors"))).toEqual([]);
}

/** What the browser put under the signature. */
export const clientDataOf = (token) => JSON.parse(Buffer.from(JSON.parse(token).response.clientDataJson, "base64url"));
