import { ApolloProvider } from "@apollo/client/react";
import { mount } from "../design/mount.js";
import "./styles/layout.css";
import "./styles/catalog.css";
import "./styles/product.css";
import "./styles/buying.css";
import { client } from "./api/client.js";
import { ViewerProvider } from "./api/viewer.js";
import { Layout } from "./layout/layout.js";
import { Routes } from "./routes.js";

mount(
  <ApolloProvider client={client}>
    <ViewerProvider>
      <Layout>
        <Routes />
      </Layout>
    </ViewerProvider>
  </ApolloProvider>,
);
