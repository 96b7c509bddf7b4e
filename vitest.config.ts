import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";
import { builtPathOf } from "./bin/build.js";
import { LongestFirst } from "./test/support/sequencer.js";

const root = fileURLToPath(new URL(".", import.meta.url));

// A file's suffix gives its tier, and --mode picks one. Without a mode, a run may name any file.
const tiers: Record<string, { include?: string[]; exclude?: string[] }> = {
  quick: { exclude: ["**/*.{system,install}.test.ts"] },
  system: { include: ["**/*.system.test.ts"] },
  install: { include: ["**/*.install.test.ts"] },
};

/**
 * Tests get the server's code from dist/, as a shop does. Node loads it far sooner than Vite. The
 * npm scripts build first. Vitest run by itself does not, and tests whatever was built last.
 */
const builtCode: Plugin = {
  name: "built-code",
  enforce: "pre",
  async resolveId(specifier, importer) {
    const source = await this.resolve(specifier, importer);
    const built = source && builtPathOf(relative(root, source.id));
    return built ? `${root}${built}` : source;
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [builtCode],
  resolve: {
    alias: [
      // Vite would take graphql's ES build while Apollo takes its CommonJS one, and two copies
      // refuse each other's schemas.
      { find: /^graphql$/, replacement: "graphql/index.js" },
      { find: /^#platform\/(.*)$/, replacement: `${root}platform/$1.ts` },
      { find: /^#proto\/(.*)$/, replacement: `${root}proto/gen/stoa/$1.ts` },
      { find: /^#test\/(.*)$/, replacement: `${root}test/support/$1.ts` },
    ],
  },
  test: {
    include: tiers[mode]?.include ?? ["**/*.test.ts"],
    exclude: ["**/node_modules/**", "dist/**", ".stoa/**", ...(tiers[mode]?.exclude ?? [])],
    globalSetup: "test/support/global-setup.ts",
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    sequence: { sequencer: LongestFirst },
    // Many quick tests wait for a retry, which leaves a core to a third worker.
    maxWorkers: mode === "quick" ? 3 : 2,
    // These only end a test that hangs. Nothing is timed.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
    env: { APOLLO_TELEMETRY_DISABLED: "true" },
  },
}));
