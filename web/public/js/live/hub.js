// The part of SignalR that a listener needs.
import { vaultUrl } from "../api/http.js";
import { fromUtf8 } from "../crypto/encoding.js";
import { readFrame } from "./message-pack.js";

const RECORD_END = 0x1e;
const HANDSHAKE = `{"protocol":"messagepack","version":1}\x1e`;
const INVOCATION = 1;
/** The server pings every 15 seconds. A connection that sleep or a change of network broke only falls silent. */
const LONGEST_SILENCE_MS = 40_000;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

/**
 * @typedef {object} HubOptions
 * @property {() => Promise<string>} address Relative to the vault. It is asked for at each attempt, as it holds a token.
 * @property {() => void} onConnect Messages may have been missed before it.
 * @property {(message: { Type: number, Payload: Record<string, any> }) => void} onMessage
 * @property {AbortSignal} signal
 */

/** Listens until `signal` aborts, and connects again whenever the connection is lost. @param {HubOptions} options */
export async function listenToHub(options) {
  for (let retry = FIRST_RETRY_MS; !options.signal.aborted; retry = Math.min(2 * retry, LONGEST_RETRY_MS)) {
    const began = Date.now();
    // Without a token the server is out of reach, and the next attempt asks again.
    const address = await options.address().catch(() => "");
    if (address && !options.signal.aborted) await runConnection(address, options);
    if (Date.now() - began > LONGEST_RETRY_MS) retry = FIRST_RETRY_MS;
    // At random, so that a restarted server does not get every page back at once.
    await pause(retry * (0.5 + Math.random()), options.signal);
  }
}

/**
 * Resolves when the connection has ended.
 * @param {string} address
 * @param {HubOptions} options
 * @returns {Promise<void>}
 */
function runConnection(address, { onConnect, onMessage, signal }) {
  const url = new URL(vaultUrl(address));
  url.protocol = url.protocol.replace("http", "ws");
  const socket = new WebSocket(url);
  socket.binaryType = "arraybuffer";

  return new Promise((resolve) => {
    let handshakeDone = false;
    let silence = setTimeout(end, LONGEST_SILENCE_MS);

    function end() {
      clearTimeout(silence);
      signal.removeEventListener("abort", end);
      socket.onmessage = null;
      // Browsers log an error for a socket that is closed before it has opened.
      if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
      else socket.close();
      resolve();
    }

    signal.addEventListener("abort", end);
    socket.onopen = () => socket.send(HANDSHAKE);
    socket.onclose = end;
    socket.onmessage = ({ data }) => {
      clearTimeout(silence);
      silence = setTimeout(end, LONGEST_SILENCE_MS);
      let frame = new Uint8Array(data);
      if (!handshakeDone) {
        const length = frame.indexOf(RECORD_END);
        if (length < 0 || fromUtf8(frame.subarray(0, length)) !== "{}") return end();
        frame = frame.subarray(length + 1);
        handshakeDone = true;
        onConnect();
      }
      for (const [kind, , , , values] of readFrame(frame)) if (kind === INVOCATION) onMessage(values[0]);
    };
  });
}

/** Ends early when the network is back. @param {number} ms @param {AbortSignal} signal @returns {Promise<void>} */
function pause(ms, signal) {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, ms);
    function wake() {
      clearTimeout(timer);
      removeEventListener("online", wake);
      resolve();
    }
    addEventListener("online", wake, { signal });
  });
}
