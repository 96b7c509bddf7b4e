import { useState } from "react";
import { Link, useLocation } from "wouter";
import { Button } from "../../design/button.js";
import { type Staff, signOut } from "../api/session.js";
import { announce } from "../layout/announcer.js";
import { inWords } from "../text/words.js";
import type { ConsoleRoute } from "./routes.js";
import { Wordmark } from "./wordmark.js";

export function Sidebar({ staff, routes }: { staff: Staff; routes: ConsoleRoute[] }) {
  const [location] = useLocation();
  const [isOpen, setIsOpen] = useState(false);
  const leave = () => signOut().catch(() => announce("You are still signed in. Try again."));

  return (
    <header className="sidebar" data-open={isOpen}>
      <div className="row spread">
        <Wordmark />
        <Button variant="quiet" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
          Menu
        </Button>
      </div>
      <nav aria-label="Console">
        {routes.map(({ path, label }) => (
          <Link
            key={path}
            href={path}
            aria-current={location.startsWith(path) ? "page" : undefined}
            onClick={() => setIsOpen(false)}
          >
            {label}
          </Link>
        ))}
      </nav>
      <div className="sidebar-account">
        <strong>{staff.name}</strong>
        <span>{staff.roles.map(inWords).join(", ")}</span>
        <div className="row">
          <a href="/">View shop</a>
          <Button variant="quiet" size="small" onClick={leave}>
            Sign out
          </Button>
        </div>
      </div>
    </header>
  );
}
