import { randomInt } from "node:crypto";
import { createServer, type Server } from "node:net";

const blockSize = 50;
// Linux hands out ports from 32768 up to outgoing connections.
const firstPort = 20_000;
const blockCount = 240;

// Blocks are taken in turn. A test can start before the event loop has told fetch that the last
// test's server closed its connections, and on the same port its first request would go down one.
let lastBlock = randomInt(blockCount);

/**
 * Reserves 50 free ports, starting at `port`. A listener on the last one is the reservation, so
 * other test runs see it, and it ends with this process.
 */
export async function reservePorts(): Promise<{ port: number; release(): Promise<void> }> {
  for (let step = 0; step < blockCount; step++) {
    lastBlock = (lastBlock + 1) % blockCount;
    const port = firstPort + lastBlock * blockSize;
    const reservation = await tryToListen(port + blockSize - 1);
    if (!reservation) {
      continue;
    }
    if (await areFree(port, blockSize - 1)) {
      return { port, release: () => close(reservation) };
    }
    await close(reservation);
  }
  throw new Error(
    `Expected ${blockSize} free ports in a row from ${firstPort} up, but found none.`,
  );
}

async function areFree(first: number, count: number): Promise<boolean> {
  for (let port = first; port < first + count; port++) {
    const server = await tryToListen(port);
    if (!server) {
      return false;
    }
    await close(server);
  }
  return true;
}

function tryToListen(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.once("error", () => resolve(undefined));
    server.listen(port, "127.0.0.1", () => resolve(server));
  });
}

function close(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()));
}
