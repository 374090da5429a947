/** A USB security key that Chromium simulates for one tab. */
export class VirtualKey {
  #session;
  #authenticatorId;
  #rpId;

  static async plugInto(page) {
    const key = new VirtualKey();
    key.#session = await page.context().newCDPSession(page);
    await key.#session.send("WebAuthn.enable");
    const options = { protocol: "ctap2", transport: "usb", automaticPresenceSimulation: true };
    key.#authenticatorId = (await key.#session.send("WebAuthn.addVirtualAuthenticator", { options })).authenticatorId;
    return key;
  }

  /** Plugs a new key into the tab and registers it with the account. */
  static async register(page, account) {
    const key = await VirtualKey.plugInto(page);
    const options = await account.post("/api/two-factor/get-fido2-regist-challenge", {
      authenticatorSelected: { authenticatorAttachment: "cross-platform" },
    });
    key.#rpId = options.rp.id;
    await page.goto("alive");
    const credential = await page.evaluate(async (json) => {
      const publicKey = PublicKeyCredential.parseCreationOptionsFromJSON(json);
      return (await navigator.credentials.create({ publicKey })).toJSON();
    }, options);
    await account.post("/api/two-factor/fido2-regist", { name: "Test key", authenticatorAttestationRaw: credential });
    return key;
  }

  /** Goes up with every signature. */
  async signCount() {
    return (await this.#credential()).signCount;
  }

  /** Whether someone touches the key when it blinks. */
  setTouched(enabled) {
    return this.#send("setAutomaticPresenceSimulation", { enabled });
  }

  /**
   * Runs `action` with an empty key in its place. The browser then refuses with the same error as for a cancelled
   * prompt, which a headless browser does not show.
   */
  async whileSwapped(action) {
    const credential = await this.#credential();
    await this.#send("clearCredentials");
    await action();
    await this.#send("addCredential", { credential: { ...credential, rpId: this.#rpId } });
  }

  async #credential() {
    return (await this.#send("getCredentials")).credentials[0];
  }

  #send(command, parameters) {
    return this.#session.send(`WebAuthn.${command}`, { authenticatorId: this.#authenticatorId, ...parameters });
  }
}
