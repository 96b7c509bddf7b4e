// Vendure, in one of its roles. It prints "Role started" once it serves, or has done its task.
import { randomUUID } from "node:crypto";
import { z } from "zod";
import { loadCore } from "./core.js";
import { buildSearchIndex, populate } from "./populate.js";

const given = z
  .object({
    BENCH_ROLE: z.enum(["populate", "index", "server", "worker"]),
    BENCH_PEERS: z.string(),
    BENCH_DATABASE_URL: z.string(),
    BENCH_PORT: z.coerce.number(),
    BENCH_PRODUCTS: z.coerce.number(),
  })
  .parse(process.env);

const role = given.BENCH_ROLE;
const core = loadCore(given.BENCH_PEERS);

const config = {
  apiOptions: { hostname: "127.0.0.1", port: given.BENCH_PORT, cors: false, introspection: false },
  authOptions: {
    tokenMethod: "bearer",
    superadminCredentials: { identifier: "superadmin", password: randomUUID() },
  },
  dbConnectionOptions: {
    type: "postgres",
    url: given.BENCH_DATABASE_URL,
    synchronize: role === "populate" || role === "index",
    logging: false,
    // The default of 10 is fewer than the benchmark's connections.
    poolSize: 20,
  },
  paymentOptions: { paymentMethodHandlers: [core.dummyPaymentHandler] },
  plugins: [
    core.DefaultJobQueuePlugin.init({}),
    // While populating it would queue a job for each variant, where one for all will do.
    ...(role === "populate" ? [] : [core.DefaultSearchPlugin.init({ indexStockStatus: true })]),
  ],
};

if (role === "populate") {
  await populate(core, await core.bootstrap(config), given.BENCH_PRODUCTS);
} else if (role === "index") {
  const app = await core.bootstrap(config);
  await app.get(core.JobQueueService).start();
  await buildSearchIndex(core, app);
} else if (role === "worker") {
  await (await core.bootstrapWorker(config)).startJobQueue();
} else {
  await core.bootstrap(config);
}
console.log("Role started");
