import type { Language } from "../../subgraphs/registry.js";
import { go } from "./go.js";
import { python } from "./python.js";
import type { Toolchain } from "./toolchain.js";

export const toolchains: Record<Language, Toolchain> = { go, python };
