import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";

/** A TCP relay to a local server, that stands for the network between it and its clients. */
export async function startRelay(target: string) {
  const links = new Set<{ client: Socket; server: Socket; sent: string }>();
  const relay = createServer((client) => {
    const server = connect(Number(new URL(target).port), "127.0.0.1");
    const link = { client, server, sent: "" };
    links.add(link);
    client.pipe(server).pipe(client);
    client.on("data", (chunk) => {
      link.sent += chunk.toString("latin1");
    });
    client.on("error", () => {}).on("close", () => server.destroy());
    server.on("error", () => client.destroy()).on("close", () => links.delete(link));
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const url = new URL(target);
  url.port = String(relay.address().port);

  function cut() {
    for (const { client } of links) {
      client.destroy();
    }
  }

  return {
    url: url.href,
    cut,
    reset: () => [...links].map(({ client }) => client.resetAndDestroy()),
    /** All that clients have sent, for each connection that is open. */
    sent: () => [...links].map(({ sent }) => sent),
    /** Stops reading from the server, as a slow client does. Returns what resumes it. */
    stall() {
      const stalled = [...links];
      for (const { client, server } of stalled) {
        server.unpipe(client);
      }
      return () => stalled.map(({ client, server }) => server.pipe(client));
    },
    async dispose() {
      cut();
      await once(relay.close(), "close");
    },
  };
}
