// Two sets of processes in place of containers. Like a container, each new one has a new address behind its name.
import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { serviceNames } from "./checks.js";
import { eventually } from "./tools.js";

export class Replicas {
  /** For each set, the process of each running service. */
  sets = { 1: {}, 2: {} };
  #started = 0;

  /** `settingsOf(services)` returns the variables of a process. All listen on the same `ports`: service and metrics. */
  constructor(workspace, binary, ports, settingsOf) {
    Object.assign(this, { workspace, binary, ports, settingsOf });
  }

  /** The addresses behind a name of the overlay: api, api-2 or api-both. */
  lookUp = (name) => {
    const [service, suffix = "1"] = name.split("-");
    return (suffix === "both" ? [1, 2] : [suffix]).flatMap((set) => this.sets[set][service]?.address ?? []);
  };

  /** Set 1 has a process for each service, which shows that each gets its own paths. Set 2 has one for all. */
  async start(set) {
    const all = [...serviceNames, "backup"];
    const processes = (set === 1 ? all.map((name) => [name]) : [all]).map((services) => {
      const address = `127.1.0.${++this.#started}`;
      const listen = [`--listen=${address}:${this.ports.service}`, `--metrics-listen=${address}:${this.ports.metrics}`];
      const program = this.workspace.start(this.binary, ["serve", ...services, ...listen], this.settingsOf(services));
      for (const name of services) this.sets[set][name] = { ...program, address };
      return address;
    });
    for (const address of processes) {
      const ready = async () => (await fetch(`http://${address}:${this.ports.service}/ready`)).text();
      await eventually(async () => assert.equal(await ready(), "ready"), this.workspace.logs);
    }
  }

  async stop(set) {
    await Promise.all([...new Set(Object.values(this.sets[set]).map(({ stop }) => stop))].map((stop) => stop()));
    this.sets[set] = {};
  }

  /** Has nginx send everything to one set as docker/roll does, or with no argument to both. */
  only(set) {
    const flag = (number) => this.workspace.path(`instance/nginx/only-${number}`);
    if (set) writeFileSync(flag(set), "");
    for (const other of [1, 2]) if (other !== set) rmSync(flag(other), { force: true });
  }

  metrics = async (set, service) =>
    (await fetch(`http://${this.sets[set][service].address}:${this.ports.metrics}/metrics`)).text();
}
