// A certified OpenID Connect provider, the npm package oidc-provider, with its own login and consent pages.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";

const client = { client_id: "vault", client_secret: "a secret+with/signs" };

/** It must listen before the vault starts, and learn the vault's address after: call `serve` then. */
export async function startProvider() {
  const listener = createServer((_, response) => response.writeHead(503).end()).listen(0, "127.0.0.1");
  await once(listener, "listening");
  // Another site than the vault's localhost, as in real life, so that the cookie's SameSite counts.
  const issuer = `http://127.0.0.1:${listener.address().port}`;

  async function serve(vaultUrl) {
    const { Provider } = await import("oidc-provider");
    const provider = new Provider(issuer, {
      clients: [{ ...client, redirect_uris: [`${vaultUrl}/sso/callback`] }],
      jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
      cookies: { keys: ["for tests"] },
      pkce: { required: () => true },
      claims: { email: ["email", "email_verified"], profile: ["name"] },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, sub) => ({
        accountId: sub,
        claims: () => ({ sub, email: sub, email_verified: true, name: "Ada" }),
      }),
    });
    // Its pages ask the internet for a font, and browsers ask it for an icon.
    provider.use(async (context, next) => {
      await next();
      if (typeof context.body === "string") context.body = context.body.replace(/@import url\(.*\);/, "");
      if (context.path === "/favicon.ico") context.status = 204;
    });
    listener.removeAllListeners("request").on("request", provider.callback());
  }

  const settings = {
    FIDOVAULT_SSO_ISSUER: issuer,
    FIDOVAULT_SSO_CLIENT_ID: client.client_id,
    FIDOVAULT_SSO_CLIENT_SECRET: client.client_secret,
  };
  return { settings, serve, stop: () => listener.close().closeAllConnections() };
}

/** The first login of a browser at the provider, which takes any password. Later ones pass by themselves. */
export async function logInAtProvider(page, email, { consent = true } = {}) {
  await page.getByPlaceholder("Enter any login").fill(email);
  await page.getByPlaceholder("and password").fill("any");
  await page.getByRole("button", { name: "Sign-in" }).click();
  if (consent) await page.getByRole("button", { name: "Continue" }).click();
}
