import assert from "node:assert/strict";
import { test } from "node:test";
import { MessagePackHubProtocol } from "@microsoft/signalr-protocol-msgpack";
import { readFrame } from "../../web/public/js/live/message-pack.js";

const write = (message) => Buffer.from(new MessagePackHubProtocol().writeMessage(message));

test("what Microsoft's SignalR client writes is read, several messages to a frame", () => {
  const value = {
    numbers: [0, 127, 128, 70_000, 2 ** 40, -1, -33, -200, -70_000, -(2 ** 40), 1.5],
    texts: ["", "é", "a".repeat(32), "a".repeat(300), "a".repeat(70_000)],
    dates: [new Date(1_800_000_000_000), new Date(1_800_000_000_123), new Date(-1500)],
    others: [null, true, false, Array(20).fill(1), Object.fromEntries([..."abcdefghijklmnopq"].map((key) => [key, 1]))],
  };
  const frame = new Uint8Array(
    Buffer.concat([write({ type: 1, target: "Call", arguments: [value] }), write({ type: 6 })]),
  );
  assert.deepEqual(readFrame(frame), [[1, {}, null, "Call", [value]], [6]]);
  assert.throws(() => readFrame(frame.subarray(0, 100)), /cut short/);
});
