import "./tokens.css";
import "./base.css";
import "./controls.css";
import "./feedback.css";
import { type ReactNode, StrictMode } from "react";
import { createRoot } from "react-dom/client";

/** Shows an app. Import this before the app's own styles, so that those come later and win. */
export function mount(app: ReactNode): void {
  const root = document.getElementById("root");
  if (!root) {
    throw new Error("Expected an element with the id root, but the page has none.");
  }
  createRoot(root).render(<StrictMode>{app}</StrictMode>);
}
