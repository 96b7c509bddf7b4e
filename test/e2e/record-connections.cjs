// Preloaded into every Node process of a shop. It notes each host that is dialled or looked up.
const { appendFileSync } = require("node:fs");
const dgram = require("node:dgram");
const dns = require("node:dns");
const net = require("node:net");

function watch(owner, name, hostOf) {
  const original = owner[name];
  owner[name] = function (...args) {
    const host = hostOf(args);
    if (host !== undefined) {
      appendFileSync(process.env.CONNECTIONS_FILE, `${host}\n`);
    }
    return original.apply(this, args);
  };
}

watch(net.Socket.prototype, "connect", (args) => {
  const [first, second] = args.flat();
  if (typeof first === "object") {
    return first.path ? undefined : (first.host ?? "localhost");
  }
  return typeof second === "string" ? second : "localhost";
});
watch(dgram.Socket.prototype, "send", () => "udp");
for (const resolver of [dns, dns.promises]) {
  for (const name of ["lookup", "resolve", "resolve4", "resolve6", "resolveSrv"]) {
    watch(resolver, name, ([host]) => host);
  }
}
