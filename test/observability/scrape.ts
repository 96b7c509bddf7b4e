import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { projectRoot, type Shop } from "#test/launcher";
import { findComponent } from "../../cli/components.js";
import { backends } from "./observed-shop.js";

export interface Sample {
  /** The name with its labels, as it was written. */
  series: string;
  name: string;
  labels: Record<string, string>;
  value: number;
  /** The host that prometheus.yml gives for whatever exposed it. */
  from: string;
}

export function readDeployFile(path: string) {
  return parse(readFileSync(join(projectRoot, "deploy", path), "utf8"));
}

const [{ static_configs }] = readDeployFile("prometheus/prometheus.yml").scrape_configs;

export const targets = static_configs[0].targets.map((target: string) => {
  const [from, port] = target.split(":");
  return { from, component: from.replace(/-service$/, ""), offset: Number(port) - 4000 };
});

/** Reads what Prometheus would: each target of prometheus.yml, at its place in this shop's ports. */
export async function scrape(shop: Shop, { except = [] } = {}): Promise<Sample[]> {
  const running = targets
    .filter(({ component }) => !findComponent(component).backend || backends.includes(component))
    .filter(({ component }) => !except.includes(component));
  const pages = running.map(async ({ from, offset }) => {
    const response = await fetch(`http://127.0.0.1:${shop.port + offset}/metrics`);
    if (!response.ok || !response.headers.get("content-type").startsWith("text/plain")) {
      throw new Error(`Expected metrics from ${from}, but got status ${response.status}.`);
    }
    const lines = (await response.text()).split("\n").filter((line) => /^\w/.test(line));
    return lines.map((line) => ({ ...toSample(line), from }));
  });
  return (await Promise.all(pages)).flat();
}

/** The sum of the series that have these labels, or undefined if there is none. */
export function total(samples: Sample[], name: string, labels: object = {}): number | undefined {
  const found = samples
    .filter((sample) => sample.name === name)
    .filter((sample) => Object.entries(labels).every(([key, text]) => sample.labels[key] === text));
  return found.length > 0 ? found.reduce((sum, { value }) => sum + value, 0) : undefined;
}

function toSample(line: string) {
  const [, series, name, value] = /^((\w+)(?:\{.*\})?) (\S+)$/.exec(line);
  const pairs = [...series.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, text]) => [key, text]);
  return { series, name, labels: Object.fromEntries(pairs), value: Number(value) };
}
