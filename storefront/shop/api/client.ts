import { ApolloClient, HttpLink, InMemoryCache } from "@apollo/client";

/**
 * The web BFF keeps the session in a cookie and answers with whole pages, so nothing here holds a
 * token, and nothing is normalized. Only the catalogue's pages ask to be cached.
 */
export const client = new ApolloClient({
  link: new HttpLink({
    uri: "/graphql",
    headers: { "x-time-zone": Intl.DateTimeFormat().resolvedOptions().timeZone },
  }),
  cache: new InMemoryCache({ dataIdFromObject: () => false }),
  defaultOptions: {
    watchQuery: { fetchPolicy: "no-cache" },
    query: { fetchPolicy: "no-cache" },
    mutate: { fetchPolicy: "no-cache" },
  },
  // An answer to a question from before a change must not stand in for one from after it.
  queryDeduplication: false,
  devtools: { enabled: false },
});

/** Asks again for all that is on screen. A query that fails shows that by itself. */
export async function refreshPage(): Promise<void> {
  await Promise.allSettled(
    [...client.getObservableQueries("active")].map((query) => query.refetch()),
  );
}
