// The part of @vendure/core that is used. Its own types are absent until the peers are installed.
import { createRequire } from "node:module";
import { join } from "node:path";

export type Id = string | number;

/** A class by which Nest finds its instance. */
type Service<Instance> = new () => Instance;

export interface Application {
  get<Instance>(service: Service<Instance>): Instance;
}

export interface Importer {
  initialize(): Promise<void>;
  createProduct(input: object): Promise<Id>;
  createProductOptionGroup(input: object): Promise<Id>;
  createProductOption(input: object): Promise<Id>;
  addOptionGroupToProduct(productId: Id, groupId: Id): Promise<void>;
  createProductVariant(input: object): Promise<Id>;
}

export interface Core {
  bootstrap(config: object): Promise<Application>;
  bootstrapWorker(config: object): Promise<{ startJobQueue(): Promise<unknown> }>;
  DefaultJobQueuePlugin: { init(options: object): unknown };
  DefaultSearchPlugin: { init(options: object): unknown };
  dummyPaymentHandler: { code: string };
  FastImporterService: Service<Importer>;
  JobQueueService: Service<{ start(): Promise<void> }>;
  Populator: Service<{ populateInitialData(data: object): Promise<void> }>;
  RequestContextService: Service<{ create(options: object): Promise<unknown> }>;
  SearchService: Service<{ reindex(context: unknown): Promise<{ id: Id }> }>;
  ConfigService: Service<{
    jobQueueOptions: {
      jobQueueStrategy: { findOne(id: Id): Promise<{ state: string; isSettled: boolean }> };
    };
  }>;
}

export function loadCore(peersDirectory: string): Core {
  // Without this, Vendure reports to its makers five seconds after it starts.
  process.env.VENDURE_DISABLE_TELEMETRY = "true";
  return createRequire(join(peersDirectory, "package.json"))("@vendure/core");
}
