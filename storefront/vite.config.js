import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { demoPictures } from "./demo-pictures/plugin.js";

const root = fileURLToPath(new URL(".", import.meta.url));
const webBff = `http://127.0.0.1:${Number(process.env.STOA_PORT || 4000) + 1}`;

export default defineConfig({
  root,
  appType: "mpa",
  publicDir: false,
  esbuild: { jsx: "automatic" },
  build: {
    // The content security policy allows no font in a data: URL.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rollupOptions: {
      input: { shop: `${root}shop/index.html`, console: `${root}console/index.html` },
    },
  },
  server: {
    host: "127.0.0.1",
    proxy: { "^/(graphql|demo/|console/[\\w/-]+(\\?|$))": { target: webBff } },
  },
  plugins: [deepLinks(), demoPictures()],
});

/**
 * Gives the development server's pages the addresses that the web BFF gives them.
 * @returns {import("vite").Plugin}
 */
function deepLinks() {
  return {
    name: "deep-links",
    configureServer(server) {
      server.middlewares.use((request, _response, next) => {
        if (request.headers.accept?.includes("text/html")) {
          const isConsole = /^\/console(\/|\?|$)/.test(request.url ?? "");
          request.url = isConsole ? "/console/index.html" : "/shop/index.html";
        }
        next();
      });
    },
  };
}
