import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { ApiError } from "../../web/public/js/api/http.js";
import { StepUp } from "../../web/public/js/session/step-up.js";

const refusal = (code) => new ApiError(new Response(null, { status: 400 }), { code, message: code });

/** A server that wants these levels in turn, and a user who answers each prompt with `answer`. */
function setUp(needed, answer = () => {}) {
  const asked = [];
  const given = new Set();
  const stepUp = new StepUp(async (level) => {
    asked.push(level);
    await nextTurn();
    answer();
    given.add(level);
  });
  const send = (arrival) =>
    stepUp.run(async () => {
      const lacking = needed.find((level) => !given.has(level));
      await arrival;
      if (lacking) throw refusal(lacking);
      return "done";
    });
  return { asked, send, stepUp };
}

test("parallel requests share one prompt for each level", async () => {
  const { asked, send } = setUp(["proof", "key"]);
  assert.deepEqual(await Promise.all([send(), send(), send()]), ["done", "done", "done"]);
  assert.deepEqual(asked, ["proof", "key"]);
});

test("a refusal that arrives after the prompt was answered opens no other", async () => {
  const { asked, send } = setUp(["proof"]);
  assert.equal(await send(send()), "done");
  assert.deepEqual(asked, ["proof"]);
});

test("cancelling fails every waiting request, and the next request asks again", async () => {
  const { asked, send } = setUp(["key"], () => assert.fail("cancelled"));
  await Promise.all([assert.rejects(send(), /cancelled/), assert.rejects(send(), /cancelled/)]);
  await assert.rejects(send(), /cancelled/);
  assert.deepEqual(asked, ["key", "key"]);
});

test("a refusal that the answer does not lift is shown, and other refusals open no prompt", async () => {
  const { asked, stepUp } = setUp([]);
  for (const code of ["proof", "policy"]) {
    await assert.rejects(
      stepUp.run(() => Promise.reject(refusal(code))),
      { code },
    );
  }
  assert.deepEqual(asked, ["proof"]);
});
