import type { Example } from "#platform/front-door/options";

export const examples: Example[] = [
  {
    title: "The front page, with its header",
    query: `
query Home {
  viewer { profile { name } cartItemCount }
  homePage {
    newArrivals { handle title price { formatted } inStock }
    degraded
  }
}`,
  },
  {
    title: "A product. Take the handle from the front page",
    query: `
query Product($handle: String!) {
  productPage(handle: $handle) {
    product { title variants { id title price { formatted } stock { inStock } } }
  }
}`,
    variables: { handle: "" },
  },
  {
    title: "Add a variant. The cart is made for you, and kept in a cookie",
    query: `
mutation Add($variantId: ID!) {
  addToCart(variantId: $variantId) {
    cart { itemCount totals { total { formatted } } }
    userErrors { field message }
  }
}`,
    variables: { variantId: "" },
  },
  {
    title: "Check out as a guest",
    query: `
mutation Buy {
  checkout(input: {
    idempotencyKey: "change-me-for-each-order"
    email: "ana@example.com"
    shippingAddress: {
      name: "Ana", line1: "1 Example Street", city: "London", postalCode: "SW1A 1AA", country: "GB"
    }
    payment: { provider: "test", token: "ok" }
  }) {
    order { id number status }
    userErrors { field message }
  }
}`,
  },
  {
    title: "Follow that order",
    query: `
subscription Follow($id: ID!) {
  orderUpdated(id: $id) { order { status timeline { message at { formatted } } } }
}`,
    variables: { id: "" },
  },
];
