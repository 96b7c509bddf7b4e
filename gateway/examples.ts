import type { Example } from "#platform/front-door/options";

export const examples: Example[] = [
  {
    title: "Products, with stock from another subgraph",
    query: `
query Products {
  products(first: 5) {
    nodes {
      title
      variants {
        id
        title
        price { amount currency }
        stock { inStock }
      }
    }
  }
}`,
  },
  {
    title: 'Run `stoa token --staff`, and put {"authorization": "Bearer TOKEN"} under Headers',
    query: `
query Orders {
  orders(first: 5) {
    nodes {
      number
      status
      totals { total { amount currency } }
      payment { status }
    }
  }
}`,
  },
  {
    title: "Orders as they change. This needs the same header",
    query: `
subscription OrdersUpdated {
  ordersUpdated {
    number
    version
    status
    shipments { status trackingNumber }
  }
}`,
  },
];
