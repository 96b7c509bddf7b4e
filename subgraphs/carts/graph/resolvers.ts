import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    cart: (_root, { id }, { loaders }) => loaders.cart.load(id),
    myCart: async (_root, _args, { client, call }) => (await client.getMyCart({}, call)).cart,
  },
  Mutation: {
    createCart: (_root, args, { client, call }) => client.createCart(args, call),
    addToCart: (_root, args, { client, call }) => client.addToCart(args, call),
    setCartLineQuantity: (_root, args, { client, call }) => client.setCartLineQuantity(args, call),
    setCartVariantQuantity: (_root, args, { client, call }) =>
      client.setCartVariantQuantity(args, call),
    removeCartLine: (_root, args, { client, call }) => client.removeCartLine(args, call),
    applyDiscountCode: (_root, args, { client, call }) => client.applyDiscountCode(args, call),
    removeDiscountCode: (_root, args, { client, call }) => client.removeDiscountCode(args, call),
    deleteCart: (_root, args, { client, call }) => client.deleteCart(args, call),
    mergeCart: (_root, args, { client, call }) => client.mergeCart(args, call),
  },
  Cart: {
    __resolveReference: ({ id }, { loaders }) => loaders.cart.load(id),
    lines: ({ lines, currency }) => lines.map((line) => ({ ...line, currency })),
  },
  PersonalData: {
    carts: async ({ customerId }, _args, { client, call }) =>
      (await client.exportCarts({ customerId }, call)).carts,
  },
};
