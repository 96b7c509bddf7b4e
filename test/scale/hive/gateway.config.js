// Nothing is reported or traced: Hive Gateway does so only when it is given a token or an endpoint.
export const gatewayConfig = {
  graphiql: false,
  landingPage: false,
  propagateHeaders: {
    // Stoa's services decide who may do what, so they need the caller's token.
    fromClientToSubgraphs({ request }) {
      const authorization = request.headers.get("authorization");
      return authorization ? { authorization } : {};
    },
  },
};
