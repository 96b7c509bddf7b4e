import type { Told } from "../load/told.js";
import type { Stored } from "../stored.js";
import { checkAddresses, checkCharges, checkCodes, checkShipments, checkStock } from "./books.js";
import { checkOrders } from "./orders.js";
import type { Violation } from "./violation.js";

export function compare(told: Told, stored: Stored): Violation[] {
  return [
    ...checkOrders(told, stored),
    ...checkCharges(stored),
    ...checkStock(told, stored),
    ...checkCodes(told, stored),
    ...checkShipments(stored),
    ...checkAddresses(told, stored),
    ...told.surprises.map((detail) => ({ rule: "answers-make-sense", detail })),
  ];
}
