// A security key that needs no browser. Its counter stays 0, so only a spent challenge can refuse an answer sent twice.
import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";

const sha256 = (data) => createHash("sha256").update(data).digest();
const hex = (text) => Buffer.from(text, "hex");
const encode = (data) => Buffer.from(data).toString("base64url");

/** Adds a key to the account, and resolves to a function that answers a login's challenge with it. */
export async function addKey({ origin }, account) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const id = randomBytes(16);
  const credential = (response) => ({ id: encode(id), rawId: encode(id), type: "public-key", response });
  const clientData = (type, { challenge }) => JSON.stringify({ type, challenge, origin });
  const dataWith = (flags) => Buffer.concat([sha256(new URL(origin).hostname), Buffer.from([flags, 0, 0, 0, 0])]);

  const point = publicKey.export({ type: "spki", format: "der" }).subarray(-64);
  const coseKey = [hex("a5010203262001215820"), point.subarray(0, 32), hex("225820"), point.subarray(32)];
  const attested = Buffer.concat([dataWith(0x45), Buffer.alloc(16), Buffer.from([0, id.length]), id, ...coseKey]);
  // CBOR: {fmt: "none", attStmt: {}, authData: bytes}
  const head = hex("a363666d74646e6f6e656761747453746d74a068617574684461746158");
  const creation = await account.post("/api/two-factor/get-fido2-regist-challenge");
  await account.post("/api/two-factor/fido2-regist", {
    name: "Key",
    authenticatorAttestationRaw: credential({
      clientDataJSON: encode(clientData("webauthn.create", creation)),
      attestationObject: encode(Buffer.concat([head, Buffer.from([attested.length]), attested])),
    }),
  });

  return (options) => {
    const [data, signed] = [dataWith(0x05), clientData("webauthn.get", options)];
    const signature = encode(sign("sha256", Buffer.concat([data, sha256(signed)]), privateKey));
    return JSON.stringify(credential({ authenticatorData: encode(data), clientDataJSON: encode(signed), signature }));
  };
}
