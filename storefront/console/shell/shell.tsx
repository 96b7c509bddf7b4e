import { useEffect, useRef } from "react";
import { Redirect, Route, Switch, useLocation } from "wouter";
import { Empty } from "../../design/states.js";
import { useMay } from "../api/permissions.js";
import type { Staff } from "../api/session.js";
import { Announcer } from "../layout/announcer.js";
import { Page } from "../layout/page.js";
import { routes } from "./routes.js";
import { Sidebar } from "./sidebar.js";

export function Shell({ staff }: { staff: Staff }) {
  const may = useMay();
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);
  const offered = routes.filter(({ label, needs }) => label && may(needs));

  const shownLocation = useRef(location);
  useEffect(() => {
    if (shownLocation.current !== location) {
      shownLocation.current = location;
      main.current?.focus();
      window.scrollTo(0, 0);
    }
  }, [location]);

  return (
    <div className="shell">
      <a className="skip-link button" href="#main">
        Skip to the page
      </a>
      <Sidebar staff={staff} routes={offered} />
      <main id="main" ref={main} tabIndex={-1}>
        <Switch key={location}>
          {routes.map(({ path, needs, page }) => (
            <Route key={path} path={path} component={may(needs) ? page : NotAllowed} />
          ))}
          <Route path="/">
            {offered[0] ? <Redirect to={offered[0].path} replace /> : <NotAllowed />}
          </Route>
          <Route component={NotFound} />
        </Switch>
      </main>
      <Announcer />
    </div>
  );
}

function NotAllowed() {
  return (
    <Page title="Not for your role">
      <Empty title="Your role does not include this page">
        An admin can give you one that does.
      </Empty>
    </Page>
  );
}

function NotFound() {
  return (
    <Page title="Not found">
      <Empty title="The console has no such page" />
    </Page>
  );
}
