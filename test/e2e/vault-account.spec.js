import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  addLogin,
  button,
  control,
  expectVault,
  fillSignUp,
  heading,
  logIn,
  logOut,
  newAccount,
  openItem,
  signUp,
  submitPassword,
  sync,
  test,
  unlock,
} from "./support/vault-page.js";

const validationMessage = (locator) => locator.evaluate((input) => input.validationMessage);

function recordStorageWrites() {
  window.storageWrites = [];
  for (const [owner, method] of [
    [Storage.prototype, "setItem"],
    [IDBFactory.prototype, "open"],
  ]) {
    const original = owner[method];
    owner[method] = function (...args) {
      window.storageWrites.push(args.join("="));
      return original.apply(this, args);
    };
  }
  window.cookieStore.addEventListener("change", ({ changed }) => window.storageWrites.push(JSON.stringify(changed)));
}

test("sign-up wants a long password, typed twice, that the hint does not give away", async ({ page }) => {
  const account = newAccount();
  await page.goto("./#/signup");
  await fillSignUp(page, { ...account, password: "too short" });
  expect(await validationMessage(control(page, "Master password"))).toBe("Use at least 12 characters.");

  await fillSignUp(page, { ...account, hint: `It is ${account.password}` });
  expect(await validationMessage(control(page, "Password hint (optional)"))).toContain("must not contain");

  await fillSignUp(page, account);
  await control(page, "Confirm master password").fill(account.password.trim());
  await button(page, "Create account").click();
  await expect(control(page, "Confirm master password")).toBeFocused();
  expect(await validationMessage(control(page, "Confirm master password"))).toBe("The two passwords differ.");
  await checkScreen(page, "signup");
});

test("a wrong password is refused, and the email may be typed in any case", async ({ page }) => {
  const account = await signUp(page);
  await logOut(page);
  await submitPassword(page, { ...account, password: account.password.trim() });
  await expect(page.getByRole("alert")).toBeVisible();
  await expect(control(page, "Email address")).toHaveValue(account.email);
  await checkScreen(page, "login");
  await logIn(page, { ...account, email: ` ${account.email.toUpperCase()} ` });
});

test("no secret is sent or stored, idleness locks, and a reload logs out", async ({ page, context }) => {
  await page.clock.install();
  await page.addInitScript(recordStorageWrites);
  const sent = [];
  page.on("request", (request) => sent.push(request.url(), request.postData() ?? ""));
  const account = await signUp(page, { ...newAccount(), password: "plainmasterpassword" });
  await addLogin(page, {
    name: "plainname",
    username: "plainuser",
    password: "plainpassword",
    website: "plain.example",
    notes: "plainnotes",
  });
  await logOut(page);
  await control(page, "Remember email").check();
  await logIn(page, account);
  expect(sent.join("\n")).not.toMatch(/plain(master|name|user|password|\.example|notes)/);

  await test.step("it locks when idle, and at the first touch after the machine slept", async () => {
    const locked = heading(page, "Your vault is locked");
    await page.clock.fastForward("14:00");
    await openItem(page, "plainname");
    await page.clock.fastForward("14:00");
    await button(page, "Edit").click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await page.clock.fastForward("15:10");
    await expect(locked).toBeVisible();
    await expect(page.locator("dialog")).toHaveCount(0);
    expect(await page.content()).not.toMatch(/plain(name|user|password|notes)/);

    await unlock(page, account.password);
    await expectVault(page);
    // No timer runs during sleep: only the time of day has moved.
    const lockedAtOnce = await page.evaluate(() => {
      const now = Date.now;
      Date.now = () => now() + 16 * 60_000;
      window.dispatchEvent(new Event("pointermove"));
      Date.now = now;
      return document.title;
    });
    expect(lockedAtOnce).toBe("Unlock · fidovault");
    await unlock(page, account.password);
    await expectVault(page);
  });

  // Every write is recorded, so that a key that was stored and removed again would show too.
  expect([...new Set(await page.evaluate(() => window.storageWrites))].sort()).toEqual([
    expect.stringMatching(/^fidovault:\/:device=[\da-f-]{36}$/),
    `fidovault:/:email=${account.email}`,
  ]);
  const { cookies, origins } = await context.storageState({ indexedDB: true });
  expect(cookies).toEqual([]);
  expect(origins[0].indexedDB).toEqual([]);
  expect(origins[0].localStorage.map(({ name }) => name).sort()).toEqual(["fidovault:/:device", "fidovault:/:email"]);
  expect(await page.evaluate(async () => [sessionStorage.length, await caches.keys()])).toEqual([0, []]);

  await page.reload();
  await expect(control(page, "Email address")).toHaveValue(account.email);
  await expect(control(page, "Master password")).toBeFocused();
});

test("logging out ends the refresh token", async ({ page, server }) => {
  const granted = page.waitForResponse("**/connect/token");
  await signUp(page);
  const { refresh_token } = await (await granted).json();
  await Promise.all([page.waitForResponse("**/connect/revocation"), logOut(page)]);
  const form = { grant_type: "refresh_token", client_id: "web", refresh_token };
  expect((await server.request("/identity/connect/token", { form })).body.error).toBe("invalid_grant");
});

test("an old access token is renewed, and an ended session leads to the login", async ({ page, server }) => {
  await page.addInitScript(() => localStorage.setItem("fidovault:/:preference:lock", "240"));
  await page.routeWebSocket(/notifications/, () => {}); // The hub would tell the page first.
  await signUp(page);
  const hours = (n) => Date.now() + n * 3_600_000;

  await page.clock.setSystemTime(hours(2));
  const renewal = page.waitForResponse("**/connect/token");
  await sync(page);
  const { refresh_token: token } = await (await renewal).json();

  await server.request("/identity/connect/revocation", { form: { token } });
  await page.clock.setSystemTime(hours(4));
  await button(page, "Sync now").click();
  await expect(heading(page, "Log in")).toBeVisible();
  await expect(page.getByRole("status")).toContainText("Your session has ended");
});

test("a server that asks for a weak KDF gets no password hash", async ({ page }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.route("**/prelogin/password", (route) =>
    route.fulfill({ json: { kdfSettings: { kdfType: 0, iterations: 1 } } }),
  );
  await submitPassword(page, newAccount());
  await expect(page.getByRole("alert")).toContainText("below the safe minimum of 5000");
  expect(requests.filter((url) => url.endsWith("/token"))).toEqual([]);
});

test("a lost connection is explained, and can be retried", async ({ page, context, pageErrors }) => {
  await signUp(page);
  await context.setOffline(true);
  await button(page, "Sync now").click();
  await expect(page.getByText("The server cannot be reached")).toBeVisible();
  await context.setOffline(false);
  await button(page, "Try again").click();
  await expectVault(page);
  expect(pageErrors.splice(0)).toEqual([expect.stringContaining("ERR_INTERNET_DISCONNECTED")]);
});

test("without mail, a hint request says why it cannot be served", async ({ page }) => {
  await page.goto("./#/hint");
  await control(page, "Email address").fill("someone@example.com");
  await button(page, "Send hint").click();
  await expect(page.getByRole("alert")).toContainText(/mail/i);
});

test("over plain HTTP the page says that it needs HTTPS", async ({ page, server }) => {
  // The browser never connects to this name: each request is answered from the test's own server.
  await page.route("http://vault.test/**", async (route) => {
    const { body, headers } = await server.request(new URL(route.request().url()).pathname);
    await route.fulfill({ body, contentType: headers["content-type"] });
  });
  await page.goto("http://vault.test/");
  await expect(heading(page, "This page needs HTTPS")).toBeVisible();
  await checkScreen(page, "insecure");
  await expect(page.locator("input")).toHaveCount(0);
});
