import { useQuery } from "@apollo/client/react";
import { Link } from "wouter";
import { Picture } from "../../design/picture.js";
import { Empty } from "../../design/states.js";
import { Pending, useTitle } from "../layout/page.js";
import { HomePageDocument, type HomePageQuery } from "../operations.generated.js";
import { Section } from "../parts/section.js";
import { ProductGrid, Recommendations } from "./product-grid.js";

type Home = NonNullable<HomePageQuery["homePage"]>;

export function HomePage() {
  const { data, error } = useQuery(HomePageDocument, { fetchPolicy: "cache-and-network" });
  return data?.homePage ? <HomeContent page={data.homePage} /> : <Pending error={error} />;
}

function HomeContent({ page }: { page: Home }) {
  const { collections, newArrivals, bestSellers } = page;
  useTitle("Shop");
  return (
    <div className="page roomy">
      <Hero products={newArrivals} />
      <Section title="New arrivals" aside={<Link href="/products">See all</Link>}>
        {newArrivals.length > 0 ? (
          <ProductGrid products={newArrivals} />
        ) : (
          <Empty title="The shelves are still empty">
            <p>
              Staff can add products in the <a href="/console">console</a>.
            </p>
          </Empty>
        )}
      </Section>
      {collections.length > 0 && (
        <Section title="Collections">
          <ul className="plain-list collection-tiles">
            {collections.slice(0, 8).map(({ handle, title, description }) => (
              <li key={handle}>
                <Link href={`/collections/${handle}`}>{title}</Link>
                <p className="muted small">{description}</p>
              </li>
            ))}
          </ul>
        </Section>
      )}
      <Recommendations title="Best sellers" products={bestSellers} />
    </div>
  );
}

function Hero({ products }: { products: Home["newArrivals"] }) {
  const pictured = products.filter(({ image }) => image).slice(0, 3);
  return (
    <div className="hero">
      <div className="stack">
        <h1>Good things, made to be used.</h1>
        <p>A short list of what lasts, chosen for years of everyday wear.</p>
        <p>
          <Link href="/products" className="button">
            Browse the shop
          </Link>
        </p>
      </div>
      {pictured.length === 3 && (
        <div className="hero-pictures">
          {pictured.map(({ id, image }) => (
            <Picture key={id} url={image?.url} isEager />
          ))}
        </div>
      )}
    </div>
  );
}
