import { topics } from "../../subgraphs/notifications/service/webhooks/topics.js";
import { commands } from "./commands.js";
import { type Contract, listContract } from "./contract.js";
import { entityKeys, persistedOperations, schemas } from "./graphs.js";
import { ports, routes } from "./network.js";
import { protos } from "./protos.js";
import { settings } from "./settings.js";
import { storage } from "./storage.js";

const webhookTopics = listContract({
  file: "webhook-topics.txt",
  subject: "the webhook topics",
  legend: "What a webhook endpoint can ask for.",
  facts: () => [...topics],
});

export const contracts: readonly Contract[] = [
  ...schemas,
  entityKeys,
  persistedOperations,
  protos,
  webhookTopics,
  commands,
  settings,
  routes,
  ports,
  storage,
];
