// Local stand-ins for an authenticator app, Yubico and Duo. The API tests have stricter ones.
import { execFileSync } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

/** The RFC 6238 code of a base32 key, some time steps from now. */
export function authenticatorCode(key, stepsAhead = 0) {
  const bits = [...key.replaceAll(" ", "")].map((letter) =>
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter).toString(2).padStart(5, "0"),
  );
  const secret = Buffer.from(Array.from(bits.join("").matchAll(/.{8}/g), ([byte]) => Number.parseInt(byte, 2)));
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + stepsAhead, 4);
  const sum = createHmac("sha1", secret).update(counter).digest();
  return String((sum.readUInt32BE(sum[19] & 0xf) & 0x7fffffff) % 1e6).padStart(6, "0");
}

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${server.address().port}`;
}

/** Accepts, once each, the codes that `touch` has given out. */
export async function startYubico() {
  const secret = Buffer.alloc(20, 7);
  const fresh = new Set();
  const server = http.createServer((request, response) => {
    const { nonce, otp } = Object.fromEntries(new URLSearchParams(request.url.split("?")[1]));
    const pairs = [`nonce=${nonce}`, `otp=${otp}`, `status=${fresh.delete(otp) ? "OK" : "REPLAYED_OTP"}`];
    response.end([`h=${createHmac("sha1", secret).update(pairs.join("&")).digest("base64")}`, ...pairs].join("\r\n"));
  });
  return {
    settings: {
      FIDOVAULT_YUBICO_CLIENT_ID: "1",
      FIDOVAULT_YUBICO_SECRET_KEY: secret.toString("base64"),
      FIDOVAULT_YUBICO_URL: `http://${await listen(server)}/wsapi/2.0/verify`,
    },
    touch(publicId) {
      const hex = randomUUID().replaceAll("-", "");
      const otp = publicId + hex.replace(/./g, (digit) => "cbdefghijklnrtuv"[Number.parseInt(digit, 16)]);
      fresh.add(otp);
      return otp;
    },
    stop: () => server.close(),
  };
}

export const duoApplication = {
  host: "api-0000test.duosecurity.com",
  clientId: "DITESTTESTTESTTEST00",
  clientSecret: "0123456789abcdefghij0123456789abcdefghij",
};

/**
 * Duo under its real kind of name. The server reaches it through `settings`, as a proxy that leads nowhere else,
 * and Chromium through `flags`.
 */
export async function startDuo() {
  const { host } = duoApplication;
  const cwd = mkdtempSync(join(tmpdir(), "fidovault-duo-"));
  const generator = join(String(execFileSync("go", ["env", "GOROOT"])).trim(), "src/crypto/tls/generate_cert.go");
  execFileSync("go", ["run", generator, "--host", host, "--ca", "--ecdsa-curve", "P256"], { cwd, stdio: "pipe" });
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => readFileSync(join(cwd, name)));

  const verdicts = new Map();
  const server = https.createServer({ cert, key }, async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, `https://${host}`);
    if (pathname === "/oauth/v1/authorize") {
      response.setHeader("Content-Type", "text/html");
      return response.end(promptPage(searchParams.get("request"), verdicts));
    }
    const code = new URLSearchParams(await text(request)).get("code");
    return response.end(JSON.stringify(code ? { id_token: verdicts.get(code) } : { stat: "OK" }));
  });
  const proxy = http.createServer().on("connect", (_request, socket) => {
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    server.emit("connection", socket);
  });
  return {
    settings: {
      HTTPS_PROXY: `http://${await listen(proxy)}`,
      NO_PROXY: "localhost",
      SSL_CERT_FILE: join(cwd, "cert.pem"),
    },
    flags: ["--no-proxy-server", `--host-resolver-rules=MAP *.duosecurity.com ${await listen(server)}`],
    stop() {
      proxy.close();
      server.close();
      rmSync(cwd, { recursive: true });
    },
  };
}

function promptPage(requestToken, verdicts) {
  const { host, clientId, clientSecret } = duoApplication;
  const { duo_uname, nonce, state, redirect_uri } = JSON.parse(Buffer.from(requestToken.split(".")[1], "base64url"));
  const links = ["allow", "deny"].map((result) => {
    const claims = {
      iss: `https://${host}/oauth/v1/token`,
      aud: clientId,
      exp: Math.floor(Date.now() / 1000) + 300,
      preferred_username: duo_uname,
      nonce,
      auth_result: { result },
    };
    const signed = [{ alg: "HS512" }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"));
    const signature = createHmac("sha512", clientSecret).update(signed.join(".")).digest("base64url");
    const code = randomUUID();
    verdicts.set(code, [...signed, signature].join("."));
    return `<a href="${redirect_uri}&amp;code=${code}&amp;state=${state}">${result}</a>`;
  });
  return `<!doctype html>${links.join(" ")}`;
}
