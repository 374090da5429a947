/** An authenticator that Chromium simulates for one tab. */
export class VirtualKey {
  #session;
  #authenticatorId;

  /** A USB key with a PIN, unless `options` (those of CDP's WebAuthn domain) say otherwise. */
  static async plugInto(page, options = {}) {
    const key = new VirtualKey();
    key.#session = await page.context().newCDPSession(page);
    await key.#session.send("WebAuthn.enable");
    const added = await key.#session.send("WebAuthn.addVirtualAuthenticator", {
      options: {
        protocol: "ctap2",
        transport: "usb",
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
        automaticPresenceSimulation: true,
        ...options,
      },
    });
    key.#authenticatorId = added.authenticatorId;
    return key;
  }

  /** Plugs a key without a PIN into the tab, and registers it with the account over HTTP. */
  static async register(page, account) {
    const key = await VirtualKey.plugInto(page, { hasResidentKey: false, hasUserVerification: false });
    const options = await account.post("/api/two-factor/get-fido2-regist-challenge", {
      authenticatorSelected: { authenticatorAttachment: "cross-platform" },
    });
    await page.goto("alive");
    const credential = await page.evaluate(async (json) => {
      const publicKey = PublicKeyCredential.parseCreationOptionsFromJSON(json);
      return (await navigator.credentials.create({ publicKey })).toJSON();
    }, options);
    await account.post("/api/two-factor/fido2-regist", { name: "Test key", authenticatorAttestationRaw: credential });
    return key;
  }

  async credential() {
    return (await this.#send("getCredentials")).credentials[0];
  }

  /** Goes up with every signature. */
  async signCount() {
    return (await this.credential()).signCount;
  }

  /** Makes a copy from `credential()` all that the key holds. Without one, the key is empty. */
  async hold(credential) {
    await this.#send("clearCredentials");
    if (credential) await this.#send("addCredential", { credential: { rpId: "localhost", ...credential } });
  }

  /** Whether someone touches the key when it blinks. */
  setTouched(enabled) {
    return this.#send("setAutomaticPresenceSimulation", { enabled });
  }

  /** Whether its PIN or biometric check passes. */
  setVerified(isUserVerified) {
    return this.#send("setUserVerified", { isUserVerified });
  }

  /** Spoils its answers: {isBogusSignature, isBadUV, isBadUP}. */
  misbehave(faults = {}) {
    return this.#send("setResponseOverrideBits", faults);
  }

  /** Whether its credential says that it can be copied between devices. */
  async setSynced(synced) {
    const { credentialId } = await this.credential();
    await this.#send("setCredentialProperties", { credentialId, backupEligibility: synced, backupState: synced });
  }

  /**
   * Runs `action` with an empty key in its place. The browser then refuses with the same error as for a cancelled
   * prompt, which a headless browser does not show.
   */
  async whileSwapped(action) {
    const credential = await this.credential();
    await this.hold(null);
    await action();
    await this.hold(credential);
  }

  remove() {
    return this.#send("removeVirtualAuthenticator");
  }

  #send(command, parameters) {
    return this.#session.send(`WebAuthn.${command}`, { authenticatorId: this.#authenticatorId, ...parameters });
  }
}
