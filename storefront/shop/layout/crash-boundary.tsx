import { Component, type ReactNode } from "react";
import { Failure } from "../../design/states.js";

/** Keeps the header on screen when a page throws, where React would blank everything. */
export class CrashBoundary extends Component<{ children: ReactNode }, { hasCrashed: boolean }> {
  override state = { hasCrashed: false };

  static getDerivedStateFromError() {
    return { hasCrashed: true };
  }

  override componentDidCatch(error: unknown) {
    reportError(error);
  }

  override render() {
    return this.state.hasCrashed ? (
      <Failure message="Something went wrong on this page." onRetry={() => location.reload()} />
    ) : (
      this.props.children
    );
  }
}
