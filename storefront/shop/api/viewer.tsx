import { useQuery } from "@apollo/client/react";
import { createContext, type ReactNode, useContext, useEffect, useRef } from "react";
import { useLocation } from "wouter";
import { ViewerDocument, type ViewerQuery } from "../operations.generated.js";

const ViewerContext = createContext<{
  viewer?: ViewerQuery["viewer"];
  error?: unknown;
  refresh(): void;
}>({ refresh() {} });

/** Who is here. `viewer` is undefined until the first answer. */
export function useViewer() {
  return useContext(ViewerContext);
}

/** Another tab may have changed the cart or signed in, so each new page asks again. */
export function ViewerProvider({ children }: { children: ReactNode }) {
  const { data, previousData, error, refetch } = useQuery(ViewerDocument);
  const [path] = useLocation();
  const askedAt = useRef(path);
  const refresh = useRef(() => void refetch().catch(() => {})).current;

  useEffect(() => {
    if (askedAt.current !== path) {
      askedAt.current = path;
      refresh();
    }
  }, [path, refresh]);

  const viewer = (data ?? previousData)?.viewer;
  return (
    <ViewerContext.Provider value={{ viewer, error, refresh }}>{children}</ViewerContext.Provider>
  );
}
