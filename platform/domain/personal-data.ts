import type { Message } from "@bufbuild/protobuf";
import type { GenMessage } from "@bufbuild/protobuf/codegenv2";
import type { Kysely } from "kysely";
import { z } from "zod";
import { staffRoles } from "../auth/staff-roles.js";
import { recordErasure } from "../db/erasures.js";
import { type Consumer, consumer } from "../events/consumer.js";
import { denial, method } from "../rpc/method.js";
import { idInput } from "../validation/ids.js";

type CustomerEvent = Message & { customer?: { id: string; erased: boolean } };

/** A domain's Export RPC: what it keeps on an account, for that account alone. */
export function exportMethod<Reply>(read: (customerId: string) => Promise<Reply>) {
  return method({
    allow: ["customer", "staff"],
    staff: staffRoles,
    input: z.object({ customerId: idInput }),
    async handle({ customerId }, { principal }) {
      if (principal.id !== customerId) {
        throw denial(principal);
      }
      return read(customerId);
    },
  });
}

/**
 * Runs `erase` for each customer whom the event calls erased, and `isErased` is true of them from
 * then on. Erasure is final, so versions need no comparing.
 */
export function erasureConsumer<Tables>(
  event: GenMessage<CustomerEvent>,
  erase: (db: Kysely<Tables>, customerId: string) => Promise<void>,
): Consumer<Tables> {
  return consumer({
    name: "erase-customer",
    event,
    async handle({ sql }, { customer }) {
      if (customer?.erased) {
        await recordErasure(sql, customer.id);
        await erase(sql, customer.id);
      }
    },
  });
}
