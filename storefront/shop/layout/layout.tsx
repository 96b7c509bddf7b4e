import { type ReactNode, useEffect, useRef } from "react";
import { Link, useLocation } from "wouter";
import { CrashBoundary } from "./crash-boundary.js";
import { Header } from "./header.js";

export function Layout({ children }: { children: ReactNode }) {
  const [path] = useLocation();
  const main = useStartOfPage(path);
  return (
    <>
      <a className="skip-link button" href="#main">
        Skip to content
      </a>
      <Header />
      <main id="main" className="frame" tabIndex={-1} ref={main}>
        <CrashBoundary key={path}>{children}</CrashBoundary>
      </main>
      <footer className="site-footer">
        <div className="frame row spread">
          <span className="wordmark">Stoa</span>
          <nav className="row" aria-label="Footer">
            <Link href="/products">All products</Link>
            <Link href="/orders">Your orders</Link>
            <a href="/console">Staff console</a>
          </nav>
        </div>
      </footer>
      <p id="page-name" className="visually-hidden" aria-live="polite" />
    </>
  );
}

/** Does what loading a page would. Going back, the browser restores the scroll position itself. */
function useStartOfPage(path: string) {
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  const returnedTo = useRef<string>();

  useEffect(() => {
    const note = () => {
      returnedTo.current = location.href;
    };
    addEventListener("popstate", note, { capture: true });
    return () => removeEventListener("popstate", note, { capture: true });
  }, []);

  useEffect(() => {
    if (shownPath.current === path) {
      return;
    }
    shownPath.current = path;
    main.current?.focus({ preventScroll: true });
    if (returnedTo.current !== location.href) {
      scrollTo(0, 0);
    }
    returnedTo.current = undefined;
  }, [path]);

  return main;
}
