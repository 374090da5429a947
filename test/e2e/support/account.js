// Accounts made over HTTP with Node's own crypto, for specs that are not about the web vault.
import { createCipheriv, createHmac, generateKeyPair, pbkdf2, randomBytes, randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { expect } from "@playwright/test";

const derive = (secret, salt, rounds) => promisify(pbkdf2)(secret, salt, rounds, 32, "sha256");
const hmac = (key, ...parts) => createHmac("sha256", key).update(Buffer.concat(parts)).digest();

export const uniqueEmail = () => `test-${randomUUID()}@example.com`;

/** Registers an account. For a KDF that Node lacks, pass its settings as `kdf` and its output as `masterKey`. */
export async function createAccount(server, options = {}) {
  const { email = uniqueEmail(), password = randomUUID(), kdf = { kdf: 0, kdfIterations: 600_000 } } = options;
  const masterKey = options.masterKey ?? (await derive(password, email, kdf.kdfIterations));
  const masterPasswordHash = (await derive(masterKey, password, 1)).toString("base64");
  const stretchedKey = Buffer.concat(["enc", "mac"].map((info) => hmac(masterKey, Buffer.from(`${info}\x01`))));
  const userKey = randomBytes(64);
  const { publicKey, privateKey } = await promisify(generateKeyPair)("rsa", {
    modulusLength: 2048,
    publicKeyEncoding: { type: "spki", format: "der" },
    privateKeyEncoding: { type: "pkcs8", format: "der" },
  });

  const keys = { publicKey: publicKey.toString("base64"), encryptedPrivateKey: encrypt(userKey, privateKey) };
  const json = { email, masterPasswordHash, key: encrypt(stretchedKey, userKey), keys, ...kdf };
  bodyOf(await server.request("/identity/accounts/register", { json }));
  return Object.assign(new Account(server, email, password, masterPasswordHash), { userKey });
}

/** An account that exists already, such as one made in the browser. */
export async function openAccount(server, { email, password }) {
  const { kdfIterations } = bodyOf(await server.request("/identity/accounts/prelogin", { json: { email } }));
  const hash = await derive(await derive(password, email, kdfIterations), password, 1);
  return new Account(server, email, password, hash.toString("base64"));
}

class Account {
  #server;
  #hash;
  #accessToken;

  constructor(server, email, password, masterPasswordHash) {
    this.#server = server;
    this.#hash = masterPasswordHash;
    this.email = email;
    this.password = password;
  }

  /** The raw answer to a password grant. */
  grant(fields = {}) {
    const form = {
      grant_type: "password",
      username: this.email,
      password: this.#hash,
      scope: "api offline_access",
      client_id: "browser",
      deviceType: "2",
      deviceName: "chrome",
      deviceIdentifier: randomUUID(),
      ...fields,
    };
    return this.#server.request("/identity/connect/token", { form });
  }

  /** The request options that a password alone is answered with, once the account has a key. */
  async challenge(fields) {
    const { status, body } = await this.grant(fields);
    expect(status, JSON.stringify(body)).toBe(400);
    return body.TwoFactorProviders2[7];
  }

  /** Logs in with what a connector page returned, and proves it by reading the profile. */
  async expectLogin(twoFactorToken, fields) {
    const login = bodyOf(await this.grant({ twoFactorProvider: "7", twoFactorToken, ...fields }));
    const profile = bodyOf(await this.#server.request("/api/accounts/profile", { token: login.access_token }));
    expect(profile.email).toBe(this.email);
    return login;
  }

  /** The first call logs in, so it must come before any key is added. */
  async call(method, path, json) {
    this.#accessToken ??= bodyOf(await this.grant()).access_token;
    return bodyOf(await this.#server.request(path, { method, token: this.#accessToken, json }));
  }

  /** Calls a route that wants the master password. */
  post(path, json) {
    return this.prove("POST", path, json);
  }

  prove(method, path, json) {
    return this.call(method, path, { masterPasswordHash: this.#hash, ...json });
  }

  /** The variables that `bw login --apikey` reads. */
  async apiKey() {
    const { apiKey } = await this.post("/api/accounts/api-key");
    const { sub } = JSON.parse(Buffer.from(this.#accessToken.split(".")[1], "base64url"));
    return { BW_CLIENTID: `user.${sub}`, BW_CLIENTSECRET: apiKey };
  }
}

function bodyOf({ status, body }) {
  expect(status, JSON.stringify(body)).toBe(200);
  return body;
}

export function encrypt(key, plain) {
  const iv = randomBytes(16);
  const cipher = createCipheriv("aes-256-cbc", key.subarray(0, 32), iv);
  const data = Buffer.concat([cipher.update(plain), cipher.final()]);
  return `2.${[iv, data, hmac(key.subarray(32), iv, data)].map((part) => part.toString("base64")).join("|")}`;
}
