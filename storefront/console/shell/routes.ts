import type { ComponentType } from "react";
import type { Permission } from "../api/permissions.js";
import { TaxPage } from "../tax/tax-page.js";

export interface ConsoleRoute {
  /** Under /console. */
  path: string;
  /** A route with a label is in the navigation. The first that a role may open is its home. */
  label?: string;
  needs: Permission;
  page: ComponentType;
}

export const routes: ConsoleRoute[] = [
  { path: "/tax", label: "Tax", needs: "readRates", page: TaxPage },
];
