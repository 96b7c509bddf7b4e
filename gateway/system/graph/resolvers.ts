import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    async systemStatus(_root, _args, { system, call }) {
      const status = await system.readStatus(call);
      return { ...status, checkedAt: timestampFromDate(status.checkedAt) };
    },
  },
  Mutation: {
    replayDeadLetters: async (_root, filter, { system, call }) => ({
      replayedCount: await system.replay(filter, call),
    }),
  },
  EventConsumer: { deadLetterCount: ({ deadLetters }) => deadLetters },
  DeadLetter: { failedAt: ({ failedAt }) => timestampFromDate(failedAt) },
};
