// A reporter for `node --test` that records tests marked "skip" or "todo", and counts the others. It prints nothing.
import { Transform } from "node:stream";
import { recordCounts, recordSkip } from "./skips.js";

/** @type {string[]} */
const titles = [];

export default new Transform({
  writableObjectMode: true,
  transform({ type, data }, _encoding, done) {
    // Node reports in the order of the source, so the latest start at each depth is an enclosing group.
    if (type === "test:start") titles[data.nesting] = data.name;
    if (type === "test:pass" || type === "test:fail") {
      const mark = data.skip ?? data.todo;
      if (mark !== undefined && mark !== false) {
        const reason = typeof mark === "string" ? mark : undefined;
        recordSkip(data.file ?? "", [...titles.slice(0, data.nesting), data.name], reason);
      } else if (data.details?.type !== "suite") {
        recordCounts(Number(type === "test:pass"), Number(type === "test:fail"));
      }
    }
    done();
  },
});
