import { useMemo } from "react";
import { navigate, useSearch } from "wouter/use-browser-location";

/** wouter's own hook decodes the query string twice, which breaks a search for "100%25". */
export function useQueryString() {
  const search = useSearch();
  const parameters = useMemo(() => new URLSearchParams(search), [search]);

  function update(edit: (next: URLSearchParams) => void, options?: { replace: boolean }): void {
    const next = new URLSearchParams(location.search);
    edit(next);
    navigate(`${location.pathname}?${next}`.replace(/\?$/, ""), options);
  }

  return { parameters, update };
}
