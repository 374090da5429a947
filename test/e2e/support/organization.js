// Organizations made over HTTP with real keys, for accounts from account.js.
import { createPublicKey, generateKeyPair, publicEncrypt, randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { decryptWith } from "../../../web/public/js/crypto/key-pair.js";
import { deriveMasterKey } from "../../../web/public/js/crypto/master-key.js";
import { UserKey } from "../../../web/public/js/crypto/user-key.js";
import { encrypt } from "./account.js";

export const OWNER = 0;
export const ADMIN = 1;
export const USER = 2;
export const CUSTOM = 4;

/** Node pads with OAEP and SHA-1 by default, which is type 4. */
export function encryptFor(publicKey, plain) {
  const key = createPublicKey({ key: Buffer.from(publicKey, "base64"), format: "der", type: "spki" });
  return `4.${publicEncrypt(key, plain).toString("base64")}`;
}

const publicKeyOf = async (account) => (await account.call("GET", "/api/accounts/keys")).publicKey;

/** Creates an organization with a first collection, which `owner` manages. */
export async function createOrganization(owner, { name = "Acme", collectionName = "Shared" } = {}) {
  const key = randomBytes(64);
  const { publicKey, privateKey } = await promisify(generateKeyPair)("rsa", {
    modulusLength: 2048,
    publicKeyEncoding: { type: "spki", format: "der" },
    privateKeyEncoding: { type: "pkcs8", format: "der" },
  });
  const { id } = await owner.call("POST", "/api/organizations", {
    name,
    key: encryptFor(await publicKeyOf(owner), key),
    keys: { publicKey: publicKey.toString("base64"), encryptedPrivateKey: encrypt(key, privateKey) },
    collectionName: encrypt(key, collectionName),
  });
  const organization = new Organization(owner, id, name, key);
  const [first] = (await organization.call("GET", "/collections/details")).data;
  return Object.assign(organization, { collectionId: first.id, ownerMemberId: first.users[0].id });
}

/** The owner takes every step but `accept`. A grant is {id, readOnly, hidePasswords, manage}. */
class Organization {
  constructor(owner, id, name, key) {
    Object.assign(this, { owner, id, name, key, path: `/api/organizations/${id}` });
  }

  /** Calls a route below the organization's path. */
  call(method, path, json) {
    return this.owner.call(method, this.path + path, json);
  }

  encrypt(text) {
    return encrypt(this.key, text);
  }

  /** Resolves to the membership's id. The terms are {type, permissions, collections: grants, groups: ids}. */
  async invite(email, terms = {}) {
    return (await this.call("POST", "/users/invite", { emails: [email], type: USER, ...terms })).data[0].id;
  }

  /** Only a server without mail gives out links. */
  async link(memberId) {
    return (await this.call("POST", `/users/${memberId}/invitation-link`)).link;
  }

  /** Enrols in account recovery too, if the organization asks for that. */
  async accept(account, link) {
    const parameters = new URLSearchParams(link.split("?")[1]);
    await account.call("POST", `${this.path}/users/${parameters.get("organizationUserId")}/accept`, {
      token: parameters.get("token"),
      resetPasswordKey: account.userKey && (await this.#recoveryKey(account)),
    });
  }

  async confirm(memberId) {
    const [{ key }] = (await this.call("POST", "/users/public-keys", { ids: [memberId] })).data;
    await this.call("POST", `/users/${memberId}/confirm`, { key: encryptFor(key, this.key) });
  }

  /** Invites, accepts and confirms, and resolves to the membership's id. */
  async addMember(account, terms) {
    const memberId = await this.invite(account.email, terms);
    await this.accept(account, await this.link(memberId));
    await this.confirm(memberId);
    return memberId;
  }

  /** Enrols a member in account recovery, whose policy must be on. */
  async enrol(account) {
    const { id } = await account.call("GET", "/api/accounts/profile");
    const json = { resetPasswordKey: await this.#recoveryKey(account) };
    await account.prove("PUT", `${this.path}/users/${id}/reset-password-enrollment`, json);
  }

  /** Does what an administrator's client does, with the key that the member last handed over. */
  async resetPassword(memberId, { email, password }) {
    const details = await this.call("GET", `/users/${memberId}/reset-password-details`);
    const privateKey = await (await UserKey.import(this.key)).decrypt(details.encryptedPrivateKey);
    const userKey = await UserKey.import(await decryptWith(privateKey, details.resetPasswordKey));
    const { hash, key } = await deriveMasterKey(password, email, { kdfType: 0, iterations: 600_000 });
    const json = { newMasterPasswordHash: hash, key: await userKey.wrapWith(key) };
    await this.call("PUT", `/users/${memberId}/reset-password`, json);
  }

  /** Resolves to its id. The owner manages it, besides the grants in `users` and `groups`. */
  async addCollection(name, { users = [], groups = [] } = {}) {
    const json = { name: this.encrypt(name), users: [{ id: this.ownerMemberId, manage: true }, ...users], groups };
    return (await this.call("POST", "/collections", json)).id;
  }

  async addGroup(name, { users = [], collections = [] } = {}) {
    return (await this.call("POST", "/groups", { name, users, collections })).id;
  }

  async addLogin({ name, username = "user", password = "password", collectionIds = [this.collectionId] }) {
    const login = { username: this.encrypt(username), password: this.encrypt(password) };
    const cipher = { type: 1, organizationId: this.id, name: this.encrypt(name), login };
    return (await this.owner.call("POST", "/api/ciphers/create", { cipher, collectionIds })).id;
  }

  setPolicy(type, data = null, enabled = true) {
    return this.call("PUT", `/policies/${type}`, { type, enabled, data });
  }

  async #recoveryKey(account) {
    return encryptFor((await account.call("GET", `${this.path}/public-key`)).publicKey, account.userKey);
  }
}
