import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import type { Answer, GatewayClient } from "#platform/graphql/gateway-client";
import type { Call } from "#platform/rpc/call";
import type { Session } from "./session/session.js";

type Send = <Data, Given extends Record<string, unknown>>(
  document: TypedDocumentNode<Data, Given>,
  variables: NoInfer<Given>,
) => Promise<Answer<Data>>;

/** The gateway, with one choice of credentials. */
interface Access {
  query: Send;
  mutate: Send;
}

export interface Shop {
  /** For what everyone sees alike. Staff would otherwise get unpublished products. */
  asAnyone: Access;
  /** As the session's account, or as a guest if it has none. */
  asVisitor: Access;
  /** With the order's own token if the session placed it as a guest, and else as the visitor. */
  asBuyerOf(orderId: string): Access;
  /** The same credentials, for a subscription. */
  callForOrder(orderId: string): Call;
}

export function createShop(options: {
  gateway: GatewayClient;
  session: Session;
  call: Call;
}): Shop {
  const { gateway, session, call } = options;

  function accessBy(run: Session["authorized"]): Access {
    return {
      query: (document, variables) => run((as) => gateway.query(document, variables, as)),
      mutate: (document, variables) => run((as) => gateway.mutate(document, variables, as)),
    };
  }

  function guestCall(orderId: string): Call | undefined {
    const order = session.state.guestOrders?.find(({ id }) => id === orderId);
    return order && { ...call, token: order.token };
  }

  const asVisitor = accessBy((send) => session.authorized(send));
  return {
    asAnyone: accessBy((send) => send(call)),
    asVisitor,
    asBuyerOf(orderId) {
      const asGuest = guestCall(orderId);
      return asGuest ? accessBy((send) => send(asGuest)) : asVisitor;
    },
    callForOrder: (orderId) => guestCall(orderId) ?? session.call(),
  };
}
