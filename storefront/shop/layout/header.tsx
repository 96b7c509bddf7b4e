import { useQuery } from "@apollo/client/react";
import { type FormEvent, useEffect, useState } from "react";
import { Link, useLocation } from "wouter";
import { useQueryString } from "../api/use-query-string.js";
import { useViewer } from "../api/viewer.js";
import { CollectionsDocument } from "../operations.generated.js";

export function Header() {
  const { viewer } = useViewer();
  return (
    <header className="site-header">
      <div className="frame masthead">
        <Link href="/" className="wordmark">
          Stoa
        </Link>
        <Search />
        <nav className="visitor-links" aria-label="You">
          {viewer?.profile ? (
            <Link href="/account">
              Account <Count value={viewer.unreadNotificationCount} unit="unread" />
            </Link>
          ) : (
            viewer && <Link href="/sign-in">Sign in</Link>
          )}
          <Link href="/cart">
            Cart <Count value={viewer?.cartItemCount} unit="in all" />
          </Link>
        </nav>
      </div>
      <CollectionLinks />
    </header>
  );
}

function Count({ value, unit }: { value?: number | null; unit: string }) {
  return value ? (
    <span className="count">
      {value}
      <span className="visually-hidden"> {unit}</span>
    </span>
  ) : null;
}

function Search() {
  const [, navigate] = useLocation();
  const searched = useQueryString().parameters.get("q") ?? "";
  const [words, setWords] = useState(searched);
  useEffect(() => setWords(searched), [searched]);

  function search(event: FormEvent) {
    event.preventDefault();
    navigate(words.trim() ? `/products?${new URLSearchParams({ q: words.trim() })}` : "/products");
  }

  return (
    <search className="search">
      <form onSubmit={search}>
        <input
          className="control"
          type="search"
          aria-label="Search products"
          placeholder="Search products"
          value={words}
          onChange={(event) => setWords(event.target.value)}
        />
        <button type="submit" aria-label="Search">
          <svg
            viewBox="0 0 20 20"
            aria-hidden="true"
            fill="none"
            stroke="currentColor"
            strokeWidth="1.7"
          >
            <circle cx="8.5" cy="8.5" r="5.5" />
            <path d="M12.5 12.5L17 17" />
          </svg>
        </button>
      </form>
    </search>
  );
}

function CollectionLinks() {
  const [path] = useLocation();
  const { data, previousData } = useQuery(CollectionsDocument);
  const collections = (data ?? previousData)?.collections ?? [];
  const links = [
    { href: "/products", title: "All products" },
    ...collections.map(({ handle, title }) => ({ href: `/collections/${handle}`, title })),
  ];
  return (
    <nav className="frame collection-links" aria-label="Collections">
      {links.map(({ href, title }) => (
        <Link key={href} href={href} aria-current={href === path ? "page" : undefined}>
          {title}
        </Link>
      ))}
    </nav>
  );
}
