// The smallest app around Bitwarden's SDK. The SDK makes its own requests, but leaves three jobs to its app:
// to keep its state, to fetch /api/sync, and to move the bytes of an attachment.
import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { expect } from "@playwright/test";

const require = createRequire(resolve(process.env.FIDOVAULT_TEST_SDK_DIR, "package.json"));
export const sdk = require("@bitwarden/sdk-internal");
sdk.init_sdk(sdk.LogLevel.Error);

/** The members of an item that the SDK stores. */
const ITEM_MEMBERS = `id organizationId folderId collectionIds key name notes type login identity card secureNote sshKey
  bankAccount driversLicense passport favorite reprompt organizationUseTotp edit permissions viewPassword attachments
  fields passwordHistory creationDate deletedDate revisionDate archivedDate`.split(/\s+/);

function storedItem(sent) {
  const item = Object.fromEntries(ITEM_MEMBERS.map((name) => [name, sent[name] ?? undefined]));
  const { uri: _uri, ...login } = sent.login ?? {};
  const { keyFingerprint, ...sshKey } = sent.sshKey ?? {};
  return {
    ...item,
    login: item.login && login,
    sshKey: item.sshKey && { ...sshKey, fingerprint: keyFingerprint },
    attachments: item.attachments?.map(({ object: _object, ...attachment }) => attachment),
  };
}

function repository() {
  const rows = new Map();
  return {
    get: async (id) => rows.get(id) ?? null,
    list: async () => [...rows.values()],
    set: async (id, value) => void rows.set(id, value),
    remove: async (id) => void rows.delete(id),
    removeAll: async () => rows.clear(),
    async setBulk(entries) {
      for (const [id, value] of entries) rows.set(id, value);
    },
    async removeBulk(ids) {
      for (const id of ids) rows.delete(id);
    },
  };
}

/** Answers get_x, set_x and clear_x for any x, so that a newer SDK can keep more. */
function stateBridge() {
  const values = new Map();
  const verbs = {
    get: (name) => async () => values.get(name) ?? null,
    set: (name) => async (value) => void values.set(name, value),
    clear: (name) => async () => void values.delete(name),
  };
  function get(_target, method) {
    const [, verb, name] = String(method).match(/^(get|set|clear)_(.+)/) ?? [];
    return verbs[verb]?.(name);
  }
  return new Proxy({}, { get });
}

export class App {
  #server;
  #token;
  #deviceIdentifier = randomUUID();
  #stored = {
    cipher: repository(),
    folder: repository(),
    send: repository(),
    local_user_data_key_state: repository(),
    organization_shared_key: repository(),
  };

  constructor(server) {
    this.#server = server;
    const settings = {
      apiUrl: `${server.url}/api`,
      identityUrl: `${server.url}/identity`,
      deviceType: "ChromeBrowser",
    };
    const tokens = { get_access_token: async () => this.#token };
    this.client = new sdk.PasswordManagerClient(tokens, settings, new sdk.ManagedSettingsClient());
    this.client.km_state_bridge().register_bridge_impl(stateBridge());
    this.client.platform().state().register_client_managed_repositories(this.#stored);
    this.items = this.client.vault().ciphers();
    this.folders = this.client.vault().folders();
    this.attachments = this.client.vault().attachments();
    this.sends = this.client.sends();
  }

  /** Logs in, unlocks and syncs. */
  async logIn({ email, password }) {
    const login = this.client.auth().login();
    const device = { deviceType: "ChromeBrowser", deviceIdentifier: this.#deviceIdentifier, deviceName: "SDK" };
    const { Authenticated: session } = await login.login_via_password({
      loginRequest: { clientId: "web", device },
      email,
      password,
      preloginResponse: await login.get_password_prelogin(email),
    });
    this.#token = session.accessToken;
    const { masterPasswordUnlock } = session.userDecryptionOptions;
    const accountCryptographicState = session.wrappedAccountCryptoState;
    this.kdf = masterPasswordUnlock.kdf;
    await this.client
      .crypto_sync_handler()
      .on_sync({ userDecryption: { masterPasswordUnlock }, accountCryptographicState });
    await this.client.crypto().initialize_user_crypto({
      userId: (await this.get("/api/accounts/profile")).id,
      email,
      kdfParams: this.kdf,
      accountCryptographicState,
      method: { masterPasswordUnlock: { password, master_password_unlock: masterPasswordUnlock } },
    });
    await this.sync();
    return this;
  }

  async get(path) {
    const { status, body } = await this.#server.request(path, { token: this.#token });
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }

  /** Replaces the SDK's items and folders with the server's, and resolves to the decrypted items. */
  async sync() {
    const { profile, ciphers, folders } = await this.get("/api/sync");
    const organizationKeys = new Map(profile.organizations.map(({ id, key }) => [id, key]));
    await this.client.crypto().initialize_org_crypto({ organizationKeys });
    await Promise.all([this.#stored.cipher.removeAll(), this.#stored.folder.removeAll()]);
    await this.#stored.cipher.setBulk(ciphers.map((item) => [item.id, storedItem(item)]));
    await this.#stored.folder.setBulk(folders.map(({ id, name, revisionDate }) => [id, { id, name, revisionDate }]));
    const { successes, failures } = await this.items.get_all();
    expect(failures).toEqual([]);
    return successes;
  }

  async attach(item, name, content) {
    const { PureCrypto } = sdk;
    const itemKey = Buffer.from(item.key ?? (await this.client.crypto().get_user_encryption_key()), "base64");
    const fileKey = PureCrypto.make_user_key_aes256_cbc_hmac();
    const encrypted = PureCrypto.symmetric_encrypt_filedata(content, fileKey);
    const { attachmentId, uploadUrl } = await this.attachments.create_attachment(item.id, {
      key: PureCrypto.wrap_symmetric_key(fileKey, itemKey),
      fileName: PureCrypto.symmetric_encrypt_string(name, itemKey),
      fileSize: encrypted.length,
      lastKnownRevisionDate: item.revisionDate,
      asAdmin: false,
    });
    const body = new FormData();
    body.append("data", new Blob([encrypted]), "file");
    const reply = await fetch(uploadUrl, { method: "POST", body, headers: { Authorization: `Bearer ${this.#token}` } });
    expect(reply.status, await reply.text()).toBe(200);
    return attachmentId;
  }

  async download(item, attachment) {
    const encrypted = await fetchBytes(await this.attachments.get_attachment_download_url(item.id, attachment.id));
    return Buffer.from(this.attachments.decrypt_buffer(await this.#stored.cipher.get(item.id), attachment, encrypted));
  }
}

async function fetchBytes(url) {
  const reply = await fetch(url);
  expect(reply.status).toBe(200);
  return new Uint8Array(await reply.arrayBuffer());
}
