import { createSocket } from "node:dgram";
import { once } from "node:events";

export interface Records {
  a?: string[];
  srv?: { name: string; port: number; priority?: number }[];
}

const types = { a: 1, srv: 33 };
const headerBytes = 12;
const replyCodes = { found: 0, failure: 2, noSuchName: 3 };

/** Answers A and SRV questions on loopback, from a zone that a test may change. */
export async function startDnsServer() {
  const zone = new Map<string, Records>();
  const state = { isFailing: false };
  const socket = createSocket("udp4");
  socket.on("message", (query, { port, address }) => {
    const { name, type, end } = readQuestion(query);
    const records = zone.get(name);
    const known = records ? replyCodes.found : replyCodes.noSuchName;
    const answers = records && !state.isFailing ? answersOf(records, type) : [];
    const flags = 0x8580 + (state.isFailing ? replyCodes.failure : known);
    const header = words(query.readUInt16BE(0), flags, 1, answers.length, 0, 0);
    socket.send([header, query.subarray(headerBytes, end), ...answers], port, address);
  });
  socket.bind(0, "127.0.0.1");
  await once(socket, "listening");
  const dispose = () => new Promise<void>((resolve) => socket.close(resolve));
  return { zone, state, address: `127.0.0.1:${socket.address().port}`, dispose };
}

function readQuestion(query: Buffer) {
  const labels = [];
  let offset = headerBytes;
  for (; query[offset] > 0; offset += query[offset] + 1) {
    labels.push(query.toString("latin1", offset + 1, offset + 1 + query[offset]));
  }
  const name = labels.join(".").toLowerCase();
  return { name, type: query.readUInt16BE(offset + 1), end: offset + 5 };
}

function answersOf({ a = [], srv = [] }: Records, type: number): Buffer[] {
  const bodies = {
    [types.a]: a.map((address) => Buffer.from(address.split(".").map(Number))),
    [types.srv]: srv.map(({ name, port, priority = 0 }) =>
      Buffer.concat([words(priority, 1, port), encodeName(name)]),
    ),
  };
  // The name points back at the question's, the class is IN, and nothing may be cached.
  return (bodies[type] ?? []).map((body) =>
    Buffer.concat([words(0xc000 + headerBytes, type, 1, 0, 0, body.length), body]),
  );
}

function encodeName(name: string): Buffer {
  const labels = [...name.split("."), ""].map((label) => String.fromCharCode(label.length) + label);
  return Buffer.from(labels.join(""), "latin1");
}

function words(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
}
