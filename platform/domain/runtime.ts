import type { DescService } from "@bufbuild/protobuf";
import { signingSettings } from "../auth/keys.js";
import { createServiceToken } from "../auth/service-token.js";
import { createTokenSigner, type SignToken } from "../auth/tokens.js";
import { type Environment, readSettings, type SharedSettings } from "../config/settings.js";
import type { Database } from "../db/database.js";
import type { Bus } from "../events/bus.js";
import { busOf } from "../events/bus-of.js";
import { domainOf, withToken } from "../rpc/channel.js";
import { channelOf } from "../rpc/channel-of.js";
import { type Client, createClient } from "../rpc/client.js";
import { type Host, perHost } from "../runtime/host.js";
import type { Log } from "../telemetry/log.js";
import { type Metrics, metricsOf } from "../telemetry/metrics.js";
import { type StartSpan, tracerOf } from "../telemetry/tracing.js";

/** What a domain's service is built from. Ask for clients and the signer at the start. */
export interface Runtime<Tables> {
  database: Database<Tables>;
  settings: SharedSettings;
  /** For the domain's own settings. */
  environment: Environment;
  log: Log;
  bus: Bus;
  metrics: Metrics;
  /** Absent while tracing is off. */
  startSpan: StartSpan | undefined;
  /** Calls another domain as whoever made the call that is passed on. */
  client<Service extends DescService>(service: Service): Client<Service>;
  /** Calls another domain with this domain's own credentials. */
  serviceClient<Service extends DescService>(service: Service): Client<Service>;
  signer(): SignToken;
}

const signerOf = perHost(({ environment }) =>
  createTokenSigner(readSettings(signingSettings, environment).STOA_SIGNING_KEY),
);

export function createRuntime<Tables>(options: {
  host: Host;
  domain: string;
  database: Database<Tables>;
  log: Log;
}): Runtime<Tables> {
  const { host, domain, database, log } = options;
  return {
    database,
    log,
    settings: host.settings,
    environment: host.environment,
    bus: busOf(host),
    metrics: metricsOf(host),
    startSpan: tracerOf(host, domain),
    signer: () => signerOf(host),
    client: (service) => createClient(service, channelOf(host, domainOf(service))),
    serviceClient(service) {
      const getToken = createServiceToken(domain, signerOf(host));
      return createClient(service, withToken(channelOf(host, domainOf(service)), getToken));
    },
  };
}
