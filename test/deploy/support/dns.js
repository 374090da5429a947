// Stands in for Docker's DNS, for nginx's lookups of IPv4 addresses.
import { createSocket } from "node:dgram";
import { once } from "node:events";

const headerSize = 12;

/** Answers with the addresses that `lookUp(name)` returns. Names have one label. Resolves to the socket. */
export async function startDns(lookUp) {
  const socket = createSocket("udp4").on("message", (query, sender) => {
    const nameEnd = headerSize + 1 + query[headerSize];
    const addresses = lookUp(query.toString("latin1", headerSize + 1, nameEnd));
    const head = Buffer.from(query.subarray(0, nameEnd + 5));
    head.writeUInt16BE(addresses.length > 0 ? 0x8180 : 0x8183, 2); // found, or no such name
    head.writeUInt16BE(addresses.length, 6);
    // The question's name, type A, class IN, and Docker's lifetime of ten minutes.
    const record = (address) => Buffer.from([0xc0, headerSize, 0, 1, 0, 1, 0, 0, 2, 88, 0, 4, ...address.split(".")]);
    socket.send(Buffer.concat([head, ...addresses.map(record)]), sender.port, sender.address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return socket;
}
