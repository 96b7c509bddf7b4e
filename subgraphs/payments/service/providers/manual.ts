import { formatMoney, money } from "#platform/money/money";
import type { ChargeReport } from "../payment.js";
import type { Charge, Provider } from "./provider.js";

/** Bank transfers. Staff move the money and say so, and there is nobody else to ask. */
export function createManualProvider(options: {
  bankDetails?: string;
  isProduction: boolean;
}): Provider {
  const { bankDetails, isProduction } = options;

  async function askForTransfer({ amount, currency, orderNumber }: Charge): Promise<ChargeReport> {
    const instructions = [
      bankDetails ?? "Ask the shop for its bank details.",
      `Amount: ${formatMoney(money(amount, currency))}`,
      `Reference: ${orderNumber}`,
    ].join("\n");
    return { status: "REQUIRES_ACTION", action: { kind: "TRANSFER", instructions } };
  }

  return {
    isOffered: !isProduction || bankDetails !== undefined,
    open: async ({ orderNumber }) => ({ reference: orderNumber }),
    authorize: askForTransfer,
    capture: askForTransfer,
    lookUp: askForTransfer,
    cancel: async () => ({ status: "VOIDED" }),
    refund: async () => ({ status: "TO_SEND" }),
    lookUpRefund: async () => undefined,
  };
}
